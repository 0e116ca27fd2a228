// What the reader can do with the chart: zoom, move, point at a job, and find one.

const byId = (id) => document.getElementById(id);
const details = byId("details");
const HINT = "Point at a job to follow it, and click to keep it lit. Drag to move, and scroll with Ctrl to zoom.";
const PAGE = { width: 1250, height: 520 }; // in print
let kept = new Set(); // the jobs that were found or clicked
let pointed = -1;
let drag = null;

function show(from, span) {
  const whole = placeOf(chart.makespan);
  view.span = Math.min(Math.max(span, whole / 1e5), whole);
  view.from = Math.min(Math.max(from, 0), whole - view.span);
  draw();
  light(kept);
  pointed = -1;
}

const redraw = () => show(view.from, view.span);

function zoom(factor, fixed = view.from + view.span / 2) {
  show(fixed - (fixed - view.from) * factor, view.span * factor);
}

function showTimes(first, last, margin = 0) {
  const span = placeOf(last) - placeOf(first);
  show(placeOf(first) - margin * span, span * (1 + 2 * margin));
}

function keep(found, message) {
  kept = new Set(found);
  byId("found").textContent = message;
  light(kept);
}

function summaryOf(job) {
  const due = jobs.due?.[job] == null ? "" : `, due ${deadline(jobs.due[job])}${jobs.isLate[job] ? ": late" : ""}`;
  return `${jobs.name[job]} (no. ${job + 1}): done ${hasClock ? "" : "at "}${moment(jobs.completion[job])}${due}`;
}

// By whole name or by "#3", or else by any part of a name, a family or a note.
function find(text) {
  const query = text.trim().toLowerCase(), all = [...jobs.name.keys()];
  if (!query) return keep([], HINT);
  let found = all.filter((job) => query === jobs.name[job].toLowerCase() || query === `#${job + 1}`);
  if (!found.length) found = all.filter((job) => jobs.words[job].toLowerCase().includes(query));
  const names = found.slice(0, 5).map((job) => jobs.name[job]).join(", ") + (found.length > 5 ? ", ..." : "");
  keep(found, found.length === 1 ? summaryOf(found[0]) : found.length ? `${found.length} jobs: ${names}` : "No job matches.");
  const route = found.length === 1 ? routeOf(found[0]) : [];
  if (route.length) showTimes(route[0][1], route.at(-1)[2], 0.5);
  else if (found.length) showTimes(0, chart.makespan);
}

function indexAt(spans, time) {
  const i = spans ? after(spans.end, time) : -1;
  return spans?.start[i] <= time ? i : -1;
}

function stretch(station, start, end) {
  const parts = openParts(station, start, end), open = parts.reduce((sum, [from, to]) => sum + to - from, 0);
  const pauses = parts.length > 1 ? `, and pauses for ${duration(end - start - open)}` : "";
  return `From ${moment(start)} to ${moment(end)}: ${duration(open)}${pauses}`;
}

// The job at a station at a time, or -1, and the lines that tell what happens there.
function happening(station, time) {
  const { operations, periods, gaps } = station, closed = chart.closures[station.closure];
  let i = indexAt(closed, time);
  if (i >= 0) return [-1, `${station.name} is closed`, `From ${moment(closed.start[i])} to ${moment(closed.end[i])}`];
  if ((i = indexAt(operations, time)) >= 0) {
    const period = Math.min(after(periods.end, time), periods.end.length - 1);
    return [
      operations.job[i],
      stretch(station, operations.start[i], operations.end[i]),
      `In ${duration(periods.work[period])} of work without a break (${chart.bands[periods.band[period]]})`,
      `Risk cost of that period: ${number(periods.cost[period])}`,
    ];
  }
  for (const [kind, spans] of Object.entries(gaps)) {
    if ((i = indexAt(spans, time)) < 0) continue;
    const job = spans.job[i];
    const what = {
      changeover: `Changeover from ${spans.from?.[i]} to ${(jobs.family ?? jobs.name)[job]}`,
      "planned break": "Planned break before it",
      blocked: "Blocked: it waits here for its next machine",
    };
    return [job, what[kind], stretch(station, spans.start[i], spans.end[i])];
  }
  return [-1];
}

function pointOf(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}

function dueDateAt(x) {
  const distance = (job) => Math.abs(xOf(jobs.due[job]) - x);
  const [job] = [...jobs.name.keys()].filter((one) => dueInView(one) && distance(one) < 6).sort((a, b) => distance(a) - distance(b));
  return [job ?? -1];
}

function describe(event) {
  const { x, y } = pointOf(event), station = stations[Math.floor((y - frame.top) / frame.row)];
  const [job, ...lines] = x < frame.left || y < frame.top ? [-1] : station ? happening(station, timeOf(x)) : dueDateAt(x);
  if (job !== pointed) light(job < 0 ? kept : new Set([job]));
  pointed = job;
  if (job >= 0) lines.unshift(`${jobs.name[job]} (position ${job + 1})${station ? ` on ${station.name}` : ""}`);
  details.textContent = [...lines, jobs.details[job]].filter(Boolean).join("\n");
  details.hidden = !lines.length;
  const leftOf = event.clientX - 14 - details.offsetWidth; // a job goes on to the right, and down
  details.style.left = `${Math.max(leftOf >= 0 ? leftOf : Math.min(event.clientX + 14, innerWidth - details.offsetWidth - 20), 0)}px`;
  const below = event.clientY + 20;
  details.style.top = `${below + details.offsetHeight < innerHeight ? below : Math.max(event.clientY - 20 - details.offsetHeight, 0)}px`;
}

svg.addEventListener("pointerdown", (event) => {
  drag = { place: placeAt(pointOf(event).x), x: event.clientX, hasMoved: false };
  svg.setPointerCapture(event.pointerId);
});
svg.addEventListener("pointermove", (event) => {
  if (drag && Math.abs(event.clientX - drag.x) > 4) drag.hasMoved = true;
  if (!drag?.hasMoved) return describe(event);
  details.hidden = true;
  show(view.from + drag.place - placeAt(pointOf(event).x), view.span);
});
svg.addEventListener("pointerup", (event) => {
  if (drag?.hasMoved) return;
  describe(event);
  byId("find").value = "";
  if (pointed < 0) keep([], HINT);
  else keep([pointed], summaryOf(pointed));
});
svg.addEventListener("lostpointercapture", () => (drag = null));
svg.addEventListener("pointerleave", (event) => {
  details.hidden ||= event.pointerType !== "touch"; // a finger leaves as soon as it has tapped
  pointed = -1;
  light(kept);
});
svg.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 0.8 : 1.25, placeAt(pointOf(event).x));
}, { passive: false });
addEventListener("scroll", () => (details.hidden = true));

function applyChoices() {
  view.colouring = byId("colouring").value;
  byId("families").hidden = view.colouring !== "family";
  byId("shrunk")?.toggleAttribute("hidden", !byId("shrink").checked);
  const [first, last] = knots ? [timeOf(frame.left), timeOf(frame.right)] : [0, chart.makespan];
  shrinkClosedTime(byId("shrink").checked);
  showTimes(first, last);
}

const fitScreen = () => layOut(Math.max(svg.parentElement.clientWidth, 280), 560);
let folded = null; // while the page is printed: the lists that were

addEventListener("resize", () => {
  if (folded) return;
  fitScreen();
  redraw();
});
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const list of folded) list.open = true;
  layOut(PAGE.width, PAGE.height);
  redraw();
});
addEventListener("afterprint", () => {
  for (const list of folded) list.open = false;
  folded = null;
  fitScreen();
  redraw();
});
byId("zoom-in").onclick = () => zoom(0.5);
byId("zoom-out").onclick = () => zoom(2);
byId("zoom-all").onclick = () => showTimes(0, chart.makespan);
byId("find").oninput = (event) => find(event.target.value);
byId("colouring").onchange = byId("shrink").onchange = applyChoices;

byId("shrink").checked = closedForAll > chart.makespan / 4;
fitScreen();
applyChoices();
keep([], HINT);
