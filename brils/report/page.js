// The report's Gantt chart. It draws only what is in view, so a large shop stays quick.
// Names enter the page through textContent alone.
"use strict";

const chart = JSON.parse(document.getElementById("chart").textContent);
const svg = document.getElementById("gantt");
const details = document.getElementById("details");
const WIDTH = 1200, LEFT = 120, RIGHT = WIDTH - 20, AXIS = 24, LETTER = 6.8;
const ROW = Math.min(44, Math.max(16, 600 / chart.machines.length));
const BOTTOM = ROW * chart.machines.length;
let from = 0, span = chart.makespan; // the time in view
let marked = -1; // the position of the job pointed at
let dragged = null;

const xOf = (time) => LEFT + ((time - from) / span) * (RIGHT - LEFT);
const timeOf = (x) => from + ((x - LEFT) / (RIGHT - LEFT)) * span;
const inView = (time) => Math.min(Math.max(xOf(time), LEFT), RIGHT);
const number = (value) => String(Number(value.toPrecision(7)));
const stretch = (start, end) => `From ${number(start)} to ${number(end)}: ${number(end - start)}`;
const cut = (text, most) => ([...text].length > most ? [...text].slice(0, most - 1).join("") + "\u2026" : text);

function add(tag, attributes, text = "") {
  const element = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return svg.appendChild(element);
}

function box(start, end, machine, height) {
  if (end <= from || start >= from + span || start === end) return "";
  const top = ROW * (machine + (1 - height) / 2);
  return `M${inView(start).toFixed(2)} ${top}H${inView(end).toFixed(2)}v${ROW * height}H${inView(start).toFixed(2)}z`;
}

function drawAxis() {
  const power = 10 ** Math.floor(Math.log10(span / 10));
  const step = power * [1, 2, 5, 10].find((factor) => span / (power * factor) <= 14);
  for (let tick = Math.ceil(from / step); tick * step <= from + span; tick++) {
    const x = xOf(tick * step);
    add("path", { d: `M${x} 0V${BOTTOM + 4}`, stroke: "#ddd" });
    add("text", { x, y: BOTTOM + 14, "text-anchor": "middle" }, number(tick * step));
  }
}

function drawMachine(name, machine) {
  const y = ROW * (machine + 0.5), starts = chart.starts[machine], ends = chart.ends[machine];
  add("text", { x: LEFT - 8, y, "text-anchor": "end" }, cut(name, 17));
  const shades = chart.bandColours.map(() => "");
  for (const [start, end, , , band] of chart.periods[machine]) shades[band] += box(start, end, machine, 0.88);
  shades.forEach((d, band) => add("path", { d, fill: chart.bandColours[band] }));

  const tints = chart.jobTints.map(() => ""), labels = [];
  const isRoomy = (span / chart.makespan) * starts.length < 300;
  starts.forEach((start, position) => {
    const left = inView(start), width = inView(ends[position]) - left, job = chart.jobs[position];
    if (width > 0.3) tints[chart.tints[position]] += box(start, ends[position], machine, isRoomy ? 0.52 : 0.26);
    const room = Math.floor(width / LETTER);
    if (room >= Math.min(job.length, 6)) labels.push([left + width / 2, cut(job, room)]);
  });
  for (const [kind, spans] of Object.entries(chart.lost)) {
    const d = spans[machine].map(([start, end]) => box(start, end, machine, kind === "blocked" ? 0.13 : 0.4));
    add("path", { class: kind, d: d.join(""), fill: chart.lostColours[kind] });
  }
  const stroke = isRoomy ? "#222" : "none";
  tints.forEach((d, tint) => add("path", { d, fill: chart.jobTints[tint], stroke, "stroke-width": 0.4 }));
  for (const [x, job] of labels) add("text", { x, y, class: "job", "text-anchor": "middle" }, job);
}

function draw() {
  svg.replaceChildren();
  drawAxis();
  chart.machines.forEach(drawMachine);
  const rests = chart.breaks.map(([machine, start, end]) => box(start, end, machine, 0.26));
  add("path", { id: "breaks", d: rests.join(""), fill: chart.breakColour });
  add("path", { id: "mark", fill: "none", stroke: "#000", "stroke-width": 2 });
  mark(marked);
}

function mark(position) {
  marked = position;
  const boxes = position < 0 ? [] : chart.starts.map((starts, k) => box(starts[position], chart.ends[k][position], k, 0.52));
  document.getElementById("mark").setAttribute("d", boxes.join(""));
}

function show(start, length) {
  span = Math.min(Math.max(length, chart.makespan / 1e5), chart.makespan);
  from = Math.min(Math.max(start, 0), chart.makespan - span);
  draw();
}

function zoom(factor, fixed = from + span / 2) {
  show(fixed - (fixed - from) * factor, span * factor);
}

function pointOf(event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}

// Each of these two returns the position of the job at a place, and the lines that tell of it.
function operationAt(machine, time) {
  const starts = chart.starts[machine], ends = chart.ends[machine];
  const position = ends.findIndex((end, i) => starts[i] <= time && time < end);
  if (position < 0) return null;
  const [, , work, cost, band] = chart.periods[machine].findLast((period) => period[0] <= starts[position]);
  return [
    position,
    stretch(starts[position], ends[position]),
    `In ${number(work)} of work without a break (${chart.bands[band]})`,
    `Risk cost of that period: ${number(cost)}`,
  ];
}

function lostTimeAt(machine, time) {
  for (const [kind, spans] of Object.entries(chart.lost)) {
    const found = spans[machine].find(([start, end]) => start <= time && time < end);
    if (!found) continue;
    const [start, end, position, before, after] = found;
    const what = kind === "blocked" ? "Blocked: it waits here for its next machine" : `Changeover from ${before} to ${after}`;
    return [position, what, stretch(start, end)];
  }
  return null;
}

function describe(event) {
  const { x, y } = pointOf(event), machine = Math.floor(y / ROW), time = timeOf(x);
  const found = x >= LEFT && chart.ends[machine] && (operationAt(machine, time) || lostTimeAt(machine, time));
  const [position, ...lines] = found || [-1];
  mark(position);
  details.hidden = position < 0;
  if (position < 0) return;
  const heading = `${chart.jobs[position]} (position ${position + 1}) on ${chart.machines[machine]}`;
  details.textContent = [heading, ...lines, chart.notes[position]].filter(Boolean).join("\n");
  details.style.left = `${Math.max(Math.min(event.clientX + 14, innerWidth - details.offsetWidth - 20), 0)}px`;
  details.style.top = `${Math.min(event.clientY + 14, innerHeight - details.offsetHeight)}px`;
}

svg.setAttribute("viewBox", `0 0 ${WIDTH} ${BOTTOM + AXIS}`);
svg.addEventListener("pointerdown", (event) => {
  dragged = timeOf(pointOf(event).x);
  svg.setPointerCapture(event.pointerId);
});
svg.addEventListener("lostpointercapture", () => (dragged = null));
svg.addEventListener("pointermove", (event) => {
  if (dragged !== null) show(from + dragged - timeOf(pointOf(event).x), span);
  describe(event);
});
svg.addEventListener("pointerleave", () => {
  details.hidden = true;
  mark(-1);
});
svg.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 0.8 : 1.25, timeOf(pointOf(event).x));
}, { passive: false });
document.getElementById("zoom-in").onclick = () => zoom(0.5);
document.getElementById("zoom-out").onclick = () => zoom(2);
document.getElementById("zoom-all").onclick = () => show(0, chart.makespan);
draw();
