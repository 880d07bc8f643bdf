// Draws the lanes that TimelinePage.cs has written, and lets the reader zoom, pan and read values. Times are in seconds.
// Text from the run reaches the page only through textContent and fillText, so it never becomes markup.
"use strict";

const TICKS_PER_SECOND = 1e7;
const SHORTEST_VIEW = 1e-5;
const MOST_LINES_LISTED = 200;
const STATES = [["off", "starting or stopped"], ["running", "running"], ["failed", "failed"]];

const timeline = document.getElementById("timeline");
const axis = document.getElementById("axis");
const runEnd = Number(timeline.dataset.end);

// The stretch of time that is shown, with a margin so that the end of the run is not at the very edge.
const wholeRun = { from: 0, to: runEnd * 1.01 };
let view = wholeRun;

// Where the pointer is, and where it last clicked. Either may be null.
let cursor = null;
let mark = null;

let lanes = [];
let resets = null;
let drawIsDue = false;

const reactions = [...timeline.querySelectorAll(".callout")].map(element => ({
  element,
  from: Number(element.dataset.from),
  safe: element.dataset.safe ? Number(element.dataset.safe) : null,
}));
const events = notesIn(document.getElementById("events"));
const printed = notesIn(document.getElementById("printed").content);

// ---- Reading the data

/** Unpacks what PagePoints.cs has packed. From its time until the next point's, a signal stays between a point's low and high. */
async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }

  const pairs = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const count = pairs.length / 2;
  const points = { times: new Float64Array(count), lows: new Float64Array(count), highs: new Float64Array(count) };
  let ticks = 0;
  for (let i = 0; i < count; i++) {
    const value = pairs[2 * i + 1];
    ticks += pairs[2 * i];
    points.times[i] = ticks / TICKS_PER_SECOND;
    points.lows[i] = Array.isArray(value) ? value[0] : value;
    points.highs[i] = Array.isArray(value) ? value[1] : value;
  }

  return points;
}

/** Events or printed lines, oldest first. */
function notesIn(parent) {
  const rows = [...parent.querySelectorAll("[data-time]")];
  return { rows, times: rows.map(row => Number(row.dataset.time)), textOf: index => rows[index].lastChild.textContent };
}

/** The index of the last time that is not after this one, or -1. */
function indexAt(times, time) {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }

  return low - 1;
}

/** The extremes of a signal in each column of pixels, so that no pulse is too short to show. */
function columnsOf(points, width) {
  const { times, lows, highs } = points;
  const columns = [];
  let held = indexAt(times, view.from);
  for (let x = 0; x < width && timeAt(x / width) <= runEnd; x++) {
    const end = timeAt((x + 1) / width);
    let low = held < 0 ? Infinity : lows[held];
    let high = held < 0 ? -Infinity : highs[held];
    let changes = low < high ? 2 : 0;
    while (held + 1 < times.length && times[held + 1] < end) {
      held++;
      changes++;
      low = Math.min(low, lows[held]);
      high = Math.max(high, highs[held]);
    }

    if (held >= 0) {
      columns.push({ x, low, high, isBusy: changes > 1 });
    }
  }

  return columns;
}

// ---- Words

function number(value, digits = 7) {
  return String(Number(value.toPrecision(digits)));
}

function withUnit(text, unit) {
  return unit ? `${text} ${unit}` : text;
}

/** With as many decimals as tell apart two times that differ by this step. */
function seconds(time, step) {
  return `${time.toFixed(Math.min(7, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9))))} s`;
}

function duration(time) {
  return time >= 1 ? `${number(time, 5)} s` : time >= 1e-3 ? `${number(time * 1e3, 4)} ms` : `${number(time * 1e6, 4)} µs`;
}

function valueText(points, time, unit) {
  const index = indexAt(points.times, time);
  if (index < 0) {
    return "";
  }

  const [low, high] = [points.lows[index], points.highs[index]];
  return withUnit(low === high ? number(low) : `between ${number(low)} and ${number(high)}`, unit);
}

/** The text of the nearest note, if it is within reach. */
function noteText({ times, textOf }, time, reach) {
  const before = indexAt(times, time);
  const distance = index => Math.abs((times[index] ?? Infinity) - time);
  const nearest = distance(before) <= distance(before + 1) ? before : before + 1;
  return distance(nearest) <= reach ? textOf(nearest) : "";
}

/** What the cursor reads in a lane. A pixel is so many seconds wide. */
function reading(lane, time, pixel) {
  if (lane.notes) {
    return noteText(lane.notes, time, 12 * pixel);
  }

  const text = lane.points ? valueText(lane.points, time, lane.unit) : "";
  switch (lane.kind) {
    case "axis":
      return seconds(time, pixel);
    case "state":
      return STATES[text]?.[1] ?? "changing";
    case "level":
      return ["low", "high"][text] ?? "pulsing";
    case "duty": {
      const hertz = valueText(lane.hertz, time, "Hz");
      return hertz === "0 Hz" ? `${text}, no PWM` : `${text} at ${hertz}`;
    }
    default:
      return text;
  }
}

// ---- Drawing

/** How far across the view a time is, from 0 to 1. */
function placeOf(time) {
  return (time - view.from) / (view.to - view.from);
}

function timeAt(place) {
  return view.from + place * (view.to - view.from);
}

/** Clears a lane's canvas. Its pen works in the screen's own pixels, of which `dot` make one of the page's. */
function penFor(lane) {
  const dot = window.devicePixelRatio;
  const width = lane.canvas.width = Math.round(lane.canvas.clientWidth * dot);
  const height = lane.canvas.height = Math.round(lane.canvas.clientHeight * dot);
  const context = lane.canvas.getContext("2d");
  const style = getComputedStyle(timeline);
  const colours = {};
  const use = colour => context.fillStyle = colours[colour] ??= style.getPropertyValue(`--${colour}`);
  context.font = `${12 * dot}px ${style.fontFamily}`;
  context.textBaseline = "top";
  return {
    dot, width, height,
    xOf: time => Math.round(Math.min(2, Math.max(-1, placeOf(time))) * width),
    widthOf: text => context.measureText(text).width,
    box(colour, x, y, across, down) {
      use(colour);
      context.fillRect(x, y, across, down);
    },
    text(colour, text, x, y) {
      use(colour);
      context.fillText(text, x, y);
    },
  };
}

function drawState(pen, lane) {
  for (const column of columnsOf(lane.points, pen.width)) {
    pen.box(STATES[column.high][0], column.x, 6 * pen.dot, 1, pen.height - 12 * pen.dot);
  }
}

/** A level and a duty have a fixed scale. Any other value fills the lane with what is in view. */
function drawSignal(pen, lane) {
  const columns = columnsOf(lane.points, pen.width);
  const least = lane.kind === "value" ? Math.min(...columns.map(column => column.low)) : 0;
  const most = { level: 1, duty: 100 }[lane.kind] ?? Math.max(...columns.map(column => column.high));
  const [margin, line] = [6 * pen.dot, Math.round(1.4 * pen.dot)];
  const yOf = value => Math.round(margin + (pen.height - 2 * margin) * (most === least ? 0.5 : (most - value) / (most - least)));
  for (const { x, low, high, isBusy } of columns) {
    const [top, bottom] = [yOf(high), yOf(low)];
    if (lane.kind !== "value") {
      pen.box("fill", x, bottom, 1, yOf(0) - bottom);
    }

    pen.box(isBusy ? "busy" : "signal", x, top, line, bottom - top);
    pen.box("signal", x, top, line, line);
    pen.box("signal", x, bottom, line, line);
  }

  if (lane.kind !== "level") {
    const range = most === least ? number(most, 5) : `${number(least, 5)} to ${number(most, 5)}`;
    lane.element.querySelector("small").textContent = columns.length > 0 ? withUnit(range, lane.unit) : "no value yet";
  }
}

function shortened(pen, text, room) {
  const share = room / pen.widthOf(text);
  return share >= 1 ? text : `${text.slice(0, Math.max(0, Math.floor(share * text.length) - 3))}…`;
}

/** Each note has a tick, and its text where one of the lane's rows has room. */
function drawNotes(pen, lane) {
  const { times, rows, textOf } = lane.notes;
  const [tick, rowHeight, longest] = [5 * pen.dot, 15 * pen.dot, 240 * pen.dot];
  const freeFrom = [0, 0, 0];
  for (let i = indexAt(times, view.from - 0.5 / TICKS_PER_SECOND) + 1; i < times.length && times[i] <= view.to; i++) {
    const x = pen.xOf(times[i]);
    const colour = rows[i].className === "bad" ? "fault" : "faint";
    const row = freeFrom.findIndex(free => free <= x);
    pen.box(colour, x, 0, pen.dot, tick);
    if (row >= 0) {
      const text = shortened(pen, textOf(i), Math.min(longest, pen.width - x - 4 * pen.dot));
      const y = tick + pen.dot + row * rowHeight;
      pen.box(colour, x, y, pen.dot, rowHeight - 2 * pen.dot);
      pen.text(colour, text, x + 4 * pen.dot, y + pen.dot);
      freeFrom[row] = x + pen.widthOf(text) + 14 * pen.dot;
    }
  }
}

function drawAxis(pen) {
  const labelWidth = pen.widthOf(seconds(view.to, (view.to - view.from) / 10)) + 30 * pen.dot;
  const leastStep = (view.to - view.from) * labelWidth / pen.width;
  const decade = 10 ** Math.floor(Math.log10(leastStep));
  const step = decade * [1, 2, 5, 10].find(factor => decade * factor >= leastStep);
  for (let i = Math.ceil(view.from / step); i * step <= view.to; i++) {
    const [x, label] = [pen.xOf(i * step), seconds(i * step, step)];
    pen.box("faint", x, 0, pen.dot, 8 * pen.dot);
    if (x + pen.widthOf(label) + 3 * pen.dot <= pen.width) {
      pen.text("faint", label, x + 3 * pen.dot, 7 * pen.dot);
    }
  }
}

function drawMarks(pen, resetColumns) {
  for (const { x } of resetColumns) {
    for (let y = 0; y < pen.height; y += 6 * pen.dot) {
      pen.box("faint", x, y, pen.dot, 3 * pen.dot);
    }
  }

  for (const { from, safe } of reactions) {
    const [start, end] = [pen.xOf(from), pen.xOf(safe ?? runEnd)];
    pen.box("between", start, 0, end - start, pen.height);
    pen.box("fault", start - 1.5 * pen.dot, 0, 1.5 * pen.dot, pen.height);
    if (safe !== null) {
      pen.box("safe", end, 0, 1.5 * pen.dot, pen.height);
    }
  }
}

/** Puts a label after one place or before another, wherever there is more room. */
function placeBeside(label, before, after) {
  const [left, right] = [before, after].map(place => Math.min(1, Math.max(0, place)));
  const room = Math.max(left, 1 - right);
  const goesBefore = left > 1 - right && room > 0.3;
  label.style.left = goesBefore ? "" : `${100 * (room > 0.3 ? right : left)}%`;
  label.style.right = goesBefore ? `${100 * (1 - left)}%` : "";
  label.style.textAlign = goesBefore ? "right" : "";
  label.style.maxWidth = `calc(${100 * (room > 0.3 ? room : 1 - left)}% - 12px)`;
}

function listLinesInView() {
  const first = indexAt(printed.times, view.from - 0.5 / TICKS_PER_SECOND) + 1;
  const count = indexAt(printed.times, view.to) + 1 - first;
  const rows = printed.rows.slice(first, first + Math.min(count, MOST_LINES_LISTED));
  document.getElementById("lines")?.replaceChildren(...rows.map(row => row.cloneNode(true)));
  document.getElementById("more-lines")?.replaceChildren(
    count > rows.length ? `Zoom in to see the other ${count - rows.length}.` : count === 0 ? "None in this stretch of time." : "");
}

function drawCursor() {
  const pixel = (view.to - view.from) / axis.clientWidth;
  for (const lane of lanes) {
    for (const [line, time] of [[lane.cursorLine, cursor], [lane.markLine, mark]]) {
      line.hidden = time === null || time < view.from || time > view.to;
      line.style.left = `${100 * placeOf(time)}%`;
    }

    lane.output.textContent = lane.cursorLine.hidden ? "" : reading(lane, cursor, pixel);
    placeBeside(lane.output, placeOf(cursor), placeOf(cursor));
  }

  document.getElementById("measure").textContent = mark === null ? ""
    : `Mark at ${seconds(mark, pixel)}${cursor === null ? "" : `, ${duration(Math.abs(cursor - mark))} from the cursor`}`;
}

function draw() {
  const resetColumns = columnsOf(resets, Math.round(axis.clientWidth * window.devicePixelRatio)).filter(({ low, high }) => low < high);
  const painters = { state: drawState, level: drawSignal, duty: drawSignal, value: drawSignal, notes: drawNotes, axis: drawAxis };
  for (const lane of lanes) {
    const pen = penFor(lane);
    painters[lane.kind]?.(pen, lane);
    if (lane.kind !== "axis" && lane.kind !== "notes") {
      drawMarks(pen, resetColumns);
    }
  }

  for (const { element, from, safe } of reactions) {
    const [label, end] = [element.querySelector("span"), safe ?? runEnd];
    label.hidden = end < view.from || from > view.to;
    placeBeside(label, placeOf(from), placeOf(end));
  }

  listLinesInView();
  drawCursor();
}

// ---- Moving about

/** Shows a stretch of time, as far as the run has it. */
function show(from, length) {
  const kept = Math.min(wholeRun.to, Math.max(SHORTEST_VIEW, length));
  const start = Math.min(wholeRun.to - kept, Math.max(0, from));
  view = { from: start, to: start + kept };
  if (!drawIsDue) {
    drawIsDue = true;
    requestAnimationFrame(() => {
      drawIsDue = false;
      draw();
    });
  }
}

/** A factor above 1 zooms out. The time at the given place stays there. */
function zoom(factor, place = 0.5) {
  const length = Math.max(SHORTEST_VIEW, (view.to - view.from) * factor);
  show(timeAt(place) - place * length, length);
}

function pan(places) {
  show(timeAt(places), view.to - view.from);
}

/** The buttons and the keys keep the mark in sight. */
function zoomAtMark(factor) {
  zoom(factor, mark !== null && mark >= view.from && mark <= view.to ? placeOf(mark) : 0.5);
}

function placeOfPointer(event) {
  const box = axis.getBoundingClientRect();
  return (event.clientX - box.left) / box.width;
}

function listenToPointer(plot) {
  let drag = null;
  plot.addEventListener("wheel", event => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      pan(event.deltaX * pixels / axis.clientWidth);
    } else {
      zoom(2 ** (event.deltaY * pixels / 200), placeOfPointer(event));
    }
  }, { passive: false });
  plot.addEventListener("pointerdown", event => {
    if (event.button === 0) {
      plot.setPointerCapture(event.pointerId);
      drag = { x: event.clientX, time: timeAt(placeOfPointer(event)), hasMoved: false };
    }
  });
  plot.addEventListener("pointermove", event => {
    if (drag && (drag.hasMoved || Math.abs(event.clientX - drag.x) > 3)) {
      drag.hasMoved = true;
      pan(placeOf(drag.time) - placeOfPointer(event));
    }

    cursor = Math.min(runEnd, timeAt(placeOfPointer(event)));
    drawCursor();
  });
  plot.addEventListener("pointerup", () => {
    if (drag && !drag.hasMoved) {
      cursor = mark = Math.min(runEnd, drag.time);
      drawCursor();
    }
  });
  plot.addEventListener("lostpointercapture", () => drag = null);
}

function listenToKeysAndButtons() {
  const actions = {
    "+": () => zoomAtMark(0.5),
    "=": () => zoomAtMark(0.5),
    "-": () => zoomAtMark(2),
    "0": () => show(0, wholeRun.to),
    ArrowLeft: () => pan(-0.2),
    ArrowRight: () => pan(0.2),
    Escape: () => {
      cursor = mark = null;
      drawCursor();
    },
  };
  document.addEventListener("keydown", event => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) {
      actions[event.key]?.();
    }
  });
  for (const button of document.querySelectorAll("button")) {
    button.addEventListener("click", actions[button.value]);
  }
}

/** A click on a row's time marks it and goes there. One on a failure's name shows the way to its safe state. */
function listenToLinks() {
  document.addEventListener("click", event => {
    const row = event.target.closest("th")?.parentElement;
    if (row?.dataset.time) {
      const length = Math.min(view.to - view.from, 2);
      cursor = mark = Number(row.dataset.time);
      show(mark - length / 2, length);
      timeline.scrollIntoView({ block: "nearest" });
    }
  });
  for (const { element, from, safe } of reactions) {
    const length = Math.max(0.02, (safe ?? runEnd) - from);
    element.querySelector(".name").addEventListener("click", () => show(from - length, 3 * length));
  }
}

// ---- Starting

async function openLane(element) {
  const { kind, unit, points, hertz, notes } = element.dataset;
  const plot = element.querySelector(".plot");
  const add = (tag, className) => plot.appendChild(Object.assign(document.createElement(tag), { className }));
  return {
    element, kind, unit, plot,
    canvas: add("canvas", ""),
    markLine: add("i", "mark"),
    cursorLine: add("i", "cursor"),
    output: add("output", ""),
    notes: { events, printed }[notes],
    points: points && await unpack(points),
    hertz: hertz && await unpack(hertz),
  };
}

async function start() {
  resets = await unpack(timeline.dataset.resets);
  lanes = await Promise.all([...timeline.querySelectorAll(".lane")].map(openLane));
  lanes.forEach(lane => listenToPointer(lane.plot));
  listenToKeysAndButtons();
  listenToLinks();
  timeline.addEventListener("mouseleave", () => {
    cursor = mark;
    drawCursor();
  });
  window.addEventListener("resize", draw);
  window.matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  document.getElementById("undrawn").remove();
  draw();
}

start();
