// Draws the Gantt chart. It draws only what is in view, so a large shop stays quick.
// Names enter the page through textContent alone.

const svg = document.getElementById("gantt");
const { jobs, stations } = chart;
const view = { from: 0, span: 1, colouring: "job" }; // in places
const ruler = document.createElement("canvas").getContext("2d"), FACE = getComputedStyle(svg).fontFamily;
const PLAIN_TINT = "#d9e2ec", LATE_TINT = "#f59aa6";
let frame, lights;

function widthOf(text, font = "11px") {
  ruler.font = `${font} ${FACE}`;
  return ruler.measureText(text).width;
}

// Each job's name on one line, folded on two, and its short label: with the width that each needs.
const labels = [];
function labelsOf(job) {
  if (labels[job]) return labels[job];
  const name = jobs.name[job], measured = (...lines) => ({ lines, width: Math.max(...lines.map((line) => widthOf(line))) });
  const folds = [...name.slice(0, 80).matchAll(/ /g)].map(({ index }) => measured(name.slice(0, index), name.slice(index + 1)));
  return (labels[job] = [measured(name), ...folds.sort((a, b) => a.width - b.width).slice(0, 1), measured(jobs.short[job])]);
}

// Where the names of the stations would take too much of the width, they stand above their rows.
function layOut(width, height) {
  const names = Math.max(30, ...stations.map(({ name }) => widthOf(name, "600 12px"))) + 12;
  const heading = names > width / 8 && (width < 700 || names > width / 4) ? 16 : 0;
  const row = heading + Math.min(46, Math.max(heading ? 28 : 24, Math.floor(height / stations.length) - heading));
  const left = heading ? 1 : names, top = hasClock ? 34 : 20;
  frame = { width, left, right: width - 2, top, heading, row, bar: row - heading - 11, bottom: top + row * stations.length };
  svg.setAttribute("viewBox", `0 0 ${width} ${frame.bottom + (jobs.due ? 30 : 4)}`);
}

const xOf = (time) => frame.left + ((placeOf(time) - view.from) / view.span) * (frame.right - frame.left);
const placeAt = (x) => view.from + ((x - frame.left) / (frame.right - frame.left)) * view.span;
const timeOf = (x) => timeOfPlace(placeAt(x));
const inView = (time) => Math.min(Math.max(xOf(time), frame.left), frame.right);
const barTop = (station) => frame.top + frame.row * station + frame.heading + 3;
const box = (left, right, top, height) => `M${left.toFixed(1)} ${top}H${right.toFixed(1)}v${height}H${left.toFixed(1)}z`;

function add(tag, attributes, text = "", parent = svg) {
  const element = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// The stretches from `start` to `end` in which a station is open.
function openParts(station, start, end) {
  const closed = chart.closures[station.closure], parts = [];
  for (let i = closed ? after(closed.end, start) : 0; closed && closed.start[i] < end; i++) {
    if (closed.start[i] > start) parts.push([start, closed.start[i]]);
    start = closed.end[i];
  }
  return start < end ? [...parts, [start, end]] : parts;
}

// Calls `visit` with the index, left and right of each span in view, but once at most for a pixel.
function eachInView(spans, visit, station = {}, counts = () => true) {
  const first = timeOf(frame.left), last = timeOf(frame.right);
  let covered = -1;
  for (let i = after(spans.end, first); spans.start[i] < last; i++) {
    if (!counts(i)) continue;
    for (const [start, end] of openParts(station, spans.start[i], spans.end[i])) {
      const left = inView(start), right = inView(end);
      if (right > left && right > covered) visit(i, left, (covered = Math.max(right, left + 0.5)));
    }
  }
}

function tintOf(job) {
  if (view.colouring === "lateness") return jobs.isLate[job] ? LATE_TINT : PLAIN_TINT;
  return chart.tints[(view.colouring === "family" ? jobs.familyTint : jobs.tint)[job]];
}

function drawAxis() {
  const first = timeOf(frame.left), last = timeOf(frame.right), width = frame.right - frame.left;
  const line = (x, top, stroke) => add("path", { d: `M${x} ${top}V${frame.bottom}`, stroke });
  let free = 0;
  const room = (view.span / width) * (hasClock ? 44 : 70);
  for (const [time, text] of ticks(first, last, room)) {
    const x = xOf(time), isShrunk = placeOf(time + room) - placeOf(time) < 0.45 * room;
    if (isShrunk || x < free || x + widthOf(text) + 3 > frame.width) continue;
    line(x, frame.top - 14, "#d8d8d8");
    add("text", { x: x + 3, y: frame.top - 8 }, text);
    free = x + widthOf(text) + 6;
  }
  const gap = ((last - first) / width) * 56, wider = Math.min((last - first) / view.span, 1.4);
  for (const [start, end, texts] of hasClock ? days(first, last, gap, wider) : []) {
    const x = inView(start), text = texts.find((one) => widthOf(one, "600 12px") + 5 < inView(end) - x);
    if (start > first) line(x, text ? 0 : frame.top, "#999");
    if (text) add("text", { x: x + 3, y: 9, class: "date" }, text);
  }
}

function drawClosed(station, index) {
  if (station.closure === null) return;
  let d = "";
  eachInView(chart.closures[station.closure], (_, left, right) => (d += box(left, right, frame.top + frame.row * index, frame.row)));
  add("path", { class: "closed", d, fill: chart.colours.closed, "shape-rendering": "crispEdges" });
}

function drawStation(station, index) {
  const top = barTop(index), middle = top + frame.bar / 2, rowTop = frame.top + frame.row * index;
  if (station.machine !== stations[index - 1]?.machine) add("path", { d: `M0 ${rowTop}H${frame.right}`, stroke: "#bbb" });
  const strips = chart.bandColours.map(() => "");
  eachInView(station.periods, (i, left, right) => (strips[station.periods.band[i]] += box(left, right, top + frame.bar + 1, 4)));
  strips.forEach((d, band) => d && add("path", { d, fill: chart.bandColours[band] }));
  for (const [kind, spans] of Object.entries(station.gaps)) {
    const [fill, share] = chart.gaps[kind], height = share * frame.bar;
    let d = "";
    eachInView(spans, (_, left, right) => (d += box(left, right, middle - height / 2, height)), station);
    add("path", { class: kind, d, fill });
  }
  drawOperations(index, svg);
}

// Those of one station, or only of its jobs that are `lit`.
function drawOperations(index, parent, lit = null) {
  const station = stations[index], { job } = station.operations, top = barTop(index);
  const fills = {}, texts = [];
  let outlines = "", late = "";
  const visit = (i, left, right) => {
    if (lit) right = Math.max(right, left + 2);
    const bar = box(left, right, top, frame.bar), tint = tintOf(job[i]);
    fills[tint] = (fills[tint] ?? "") + bar;
    const isWide = lit || right - left > 3;
    if (jobs.isLate[job[i]]) late += isWide ? bar : box(left, right, top, 1);
    else if (isWide) outlines += bar;
    const fits = ({ lines, width }) => width + 3 <= right - left && lines.length * 11 <= frame.bar + 4;
    const label = right - left > 8 && labelsOf(job[i]).find(fits);
    const standing = !label && right - left > 11 && labelsOf(job[i]).at(-1).width < frame.bar - 2;
    if (label || standing) texts.push([(left + right) / 2, (label || labelsOf(job[i]).at(-1)).lines, standing]);
  };
  eachInView(station.operations, visit, station, (i) => !lit || lit.has(job[i]));
  for (const [fill, d] of Object.entries(fills)) add("path", { d, fill }, "", parent);
  if (outlines) add("path", { d: outlines, fill: "none", stroke: "#222", "stroke-width": lit ? 1.2 : 0.4 }, "", parent);
  if (late) add("path", { d: late, fill: "none", stroke: chart.colours.late, "stroke-width": 1.6 }, "", parent);
  for (const [x, lines, standing] of texts) {
    const y = top + frame.bar / 2 - 6 * (lines.length - 1);
    const turn = standing ? { transform: `rotate(-90 ${x} ${y})` } : {};
    lines.forEach((line, n) => add("text", { x, y: y + 12 * n, class: "job", ...turn }, line, parent));
  }
}

const dueInView = (job) => jobs.due?.[job] != null && xOf(jobs.due[job]) === inView(jobs.due[job]);

function drawDueDates(some, parent) {
  const marks = ["", ""];
  for (const job of some.filter(dueInView)) marks[jobs.isLate[job]] += `M${xOf(jobs.due[job]).toFixed(1)} ${frame.bottom + 4}l4 9h-8z`;
  marks.forEach((d, isLate) => add("path", { d, fill: isLate ? chart.colours.late : "#555" }, "", parent));
}

function drawNames() {
  const name = (text, y) => add("text", frame.heading ? { x: 2, y, class: "row" } : { x: frame.left - 8, y, class: "row", "text-anchor": "end" }, text);
  stations.forEach((station, index) => name(station.name, barTop(index) + (frame.heading ? -9 : frame.bar / 2)));
  if (jobs.due && !frame.heading) name("Due", frame.bottom + 9);
  if (chart.now === null || xOf(chart.now) !== inView(chart.now)) return;
  const x = xOf(chart.now);
  add("path", { id: "now", d: `M${x} ${frame.top}V${frame.bottom}`, stroke: "#000", "stroke-width": 2, "stroke-dasharray": "5 3" });
}

function draw() {
  svg.replaceChildren();
  stations.forEach(drawClosed);
  drawAxis();
  stations.forEach(drawStation);
  drawDueDates([...jobs.name.keys()], svg);
  lights = add("g", { id: "lights" });
  drawNames();
}

// Dims all but some jobs. One alone gets a line from each operation to the next, and its due date.
function light(lit) {
  lights.replaceChildren();
  if (!lit.size) return;
  add("path", { d: box(frame.left - 1, frame.width, frame.top, frame.bottom + 30), fill: "#fff", opacity: 0.65 }, "", lights);
  if (lit.size === 1) follow(...lit);
  stations.forEach((_, index) => drawOperations(index, lights, lit));
  drawDueDates([...lit], lights);
}

// A job's operations in turn: the index of the station, the start and the end.
function routeOf(job) {
  return stations.flatMap(({ operations }, index) => {
    const i = operations.job.indexOf(job);
    return i < 0 ? [] : [[index, operations.start[i], operations.end[i]]];
  });
}

function follow(job) {
  const points = routeOf(job).flatMap(([index, ...times]) => times.map((time) => `${inView(time)} ${barTop(index) + frame.bar / 2}`));
  if (points.length) add("path", { id: "route", d: `M${points.join("L")}`, fill: "none", stroke: "#222" }, "", lights);
  if (!dueInView(job)) return;
  const x = xOf(jobs.due[job]), colour = jobs.isLate[job] ? chart.colours.late : "#222";
  const text = `Due ${deadline(jobs.due[job])}`, half = widthOf(text) / 2 + 2;
  add("path", { d: `M${x} ${frame.top}V${frame.bottom + 4}`, stroke: colour, "stroke-dasharray": "3 2" }, "", lights);
  add("text", { x: Math.min(Math.max(x, half), frame.width - half), y: frame.bottom + 22, class: "due", fill: colour }, text, lights);
}
