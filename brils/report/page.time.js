// The report's times: as text, as places along the chart, and as ticks.
"use strict";

const chart = JSON.parse(document.getElementById("chart").textContent);
const hasClock = chart.origin !== null;
const MINUTE = 60, HOUR = 3600, DAY = 86400, FIRST_MONDAY = 4 * DAY;

// The first index whose value is above `value`, in a list that rises.
function after(values, value) {
  let low = 0, high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

// Dates are those of the clock on the wall. They are kept as UTC, which no time zone shifts.
const secondsOf = (time) => Math.round(chart.origin + time * chart.secondsPerTime);
const timeAt = (seconds) => (seconds - chart.origin) / chart.secondsPerTime;
const dateParts = (seconds) => new Date(seconds * 1000).toUTCString().split(/,? 0?/, 3); // Mon, 4, Jan
const clockText = (seconds, exact) => new Date(seconds * 1000).toISOString().slice(11, exact ? 19 : 16);
const number = (value) => String(Number(value.toPrecision(7)));

function moment(time) {
  if (!hasClock) return number(time);
  return `${dateParts(secondsOf(time)).join(" ")} ${clockText(secondsOf(time), chart.showsSeconds)}`;
}

// One at midnight is the end of the day before.
function deadline(time) {
  return hasClock && secondsOf(time) % DAY === 0 ? `${dateParts(secondsOf(time) - DAY).join(" ")} 24:00` : moment(time);
}

function duration(length) {
  if (chart.secondsPerTime === null) return number(length);
  if (chart.secondsPerTime === DAY) return `${number(length)} d`;
  const seconds = length * chart.secondsPerTime, minutes = Math.round(seconds / MINUTE);
  if (seconds < MINUTE) return `${Number(seconds.toPrecision(3))} s`;
  if (minutes < 60) return `${Number((seconds / MINUTE).toFixed(1))} min`;
  return `${Math.floor(minutes / 60)} h` + (minutes % 60 ? ` ${minutes % 60} min` : "");
}

// A place is a time, less what the windows before it have been shrunk by. Both rise between knots.
const closedForAll = chart.allClosed.reduce((sum, [start, end]) => sum + end - start, 0);
let knots;

function shrinkClosedTime(shrinks) {
  const windows = shrinks ? chart.allClosed : [];
  const short = (chart.makespan - closedForAll) / Math.max(30 * windows.length, 400);
  knots = { times: [0], places: [0] };
  let saved = 0;
  for (const [start, end] of [...windows, [chart.makespan + 1, chart.makespan + 1]]) {
    knots.times.push(start, end);
    knots.places.push(start - saved);
    saved += Math.max(end - start - Math.sqrt((end - start) * short), 0); // a weekend stays the wider
    knots.places.push(end - saved);
  }
}

function between(from, to, value) {
  const i = Math.max(after(from, value) - 1, 0);
  const slope = i + 1 < from.length && from[i + 1] > from[i] ? (to[i + 1] - to[i]) / (from[i + 1] - from[i]) : 1;
  return to[i] + (value - from[i]) * slope;
}

const placeOf = (time) => between(knots.times, knots.places, time);
const timeOfPlace = (place) => between(knots.places, knots.times, place);

function multiples(step, first, last, offset = 0) {
  const lowest = Math.ceil((first - offset) / step), count = Math.floor((last - offset) / step) - lowest + 1;
  return Array.from({ length: Math.max(count, 0) }, (_, i) => offset + (lowest + i) * step);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

// Times and their labels, at least `gap` apart while the shop is open.
function ticks(first, last, gap) {
  if (!hasClock) return multiples(roundStep(gap), first, last).map((time) => [time, number(time)]);
  const steps = [1, 5, 15, 30].concat([1, 2, 5, 10, 15, 30].map((n) => n * MINUTE), [1, 2, 3, 6].map((n) => n * HOUR));
  const step = steps.find((seconds) => seconds >= gap * chart.secondsPerTime);
  const all = step ? multiples(step, secondsOf(first), secondsOf(last)) : [];
  return all.map((seconds) => [timeAt(seconds), clockText(seconds, step < MINUTE)]);
}

// Days, or else weeks, at least `gap` long: the start and end of each, and its labels, longest first.
// Where closed time is shrunk, a working day is `wider` than the mean.
function days(first, last, gap, wider) {
  const least = (gap * chart.secondsPerTime) / DAY, step = DAY * (least <= wider ? 1 : 7 * Math.ceil(least / 7));
  return multiples(step, secondsOf(first) - step + 1, secondsOf(last), FIRST_MONDAY).map((seconds) => {
    const [weekday, day, month] = dateParts(Math.max(seconds, secondsOf(first)));
    return [timeAt(seconds), timeAt(seconds + step), [`${weekday} ${day} ${month}`, `${day} ${month}`]];
  });
}
