/* The live page: asks for the state every second, and for each picture once it has shown the last.
 * A page that is out of sight asks for nothing. */
/* global byId, element, figure, counted, timeText, lengthText, clockText, placesLayer, countItem,
          showTitle, sketchOn */
"use strict";

const STATUS_MILLISECONDS = 1000;
const PATIENCE_MILLISECONDS = 10000; // for an answer
const RATE_SAMPLES = 5;
const STATES = {
  starting: { word: "Starting", tone: "", notice: "Waiting for the first frame" },
  running: { word: "Live", tone: "good" },
  stalled: { word: "Stalled", tone: "warn", notice: "No frames are coming" },
  lost: { word: "Camera lost", tone: "bad", notice: "The camera is lost; reconnecting" },
  ended: { word: "Ended", tone: "", notice: "The input has ended" },
  away: { word: "Offline", tone: "bad", notice: "sunder has stopped, or is out of reach" },
};
const EVENT_TEXTS = {
  motion_start: event => `Motion ${event.id} began`,
  motion_end: event => `Motion ${event.id} ended after ${lengthText(event.end - event.start)}`,
  zone_enter: event => `Object ${event.object} entered ${event.zone}`,
  zone_leave: event => `Object ${event.object} left ${event.zone}`,
  line_cross: event => `Object ${event.object} crossed ${event.line} to its ${event.direction}`,
  scene_change: () => "The view changed",
  outlier_frame: () => "A frame did not belong",
  input_lost: () => "The camera was lost",
  input_back: () => "The camera is back",
  input_done: event => event.error ||
    `${event.input} ended after ${counted(event.frames, "frame")}`,
};

let layer = "overlay";
let state = "starting";
let samples = []; // of the count of frames, with their times
const shown = new Map(); // as JSON, what each part of the page was last made from

const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/* A page that was opened with a password in its address may not pass that on. */
async function get(path) {
  const aborter = new AbortController();
  setTimeout(() => aborter.abort(), PATIENCE_MILLISECONDS);
  const response = await fetch(new URL(path, location.origin + location.pathname),
    { signal: aborter.signal });
  if (!response.ok)
    throw new Error(response.statusText);
  return response;
}

/* What stays the same is left alone, so that it can be selected and scrolled. */
function whenChanged(part, data, show) {
  const json = JSON.stringify(data);
  if (shown.get(part) !== json)
    show(data);
  shown.set(part, json);
}

function showState(name, input) {
  const { word, tone, notice } = STATES[state = name];
  Object.assign(byId("state"), {
    className: `badge ${tone}`,
    textContent: state === "running" && input && !input.camera ? "Playing" : word,
  });
  Object.assign(byId("notice"), { textContent: notice, hidden: !notice });
  byId("stage").classList.toggle("stale", Boolean(notice));
}

function showInput(input) {
  showTitle(input.name, "sunder");
  byId("stage").style.setProperty("--aspect", input.aspect);
  const ignored = ({ kind }) => kind === "ignore";
  byId("ignored").replaceChildren(placesLayer(input.places.filter(ignored), input));
  byId("borders").replaceChildren(placesLayer(input.places.filter(each => !ignored(each)), input));
  sketchOn(input);
}

function frameRate(frames) {
  samples = [...samples.slice(1 - RATE_SAMPLES), { frames, time: performance.now() / 1000 }];
  const first = samples[0], last = samples[samples.length - 1];
  return last.time > first.time && last.frames >= first.frames
    ? ((last.frames - first.frames) / (last.time - first.time)).toFixed(1) : "–";
}

function showFigures(now, camera) {
  byId("figures").replaceChildren(
    figure("Frames/s", frameRate(now.frames)),
    camera ? figure("Delay", `${Math.round(1000 * now.delay)} ms`)
      : figure("Time", timeText(now.time)),
    figure("Dropped", now.dropped, now.dropped ? "bad" : ""),
    figure("Objects", now.objects),
    figure("Events", now.motions));
}

function showCounts({ zones = {}, lines = {} }) {
  const items = (kind, counts) =>
    Object.entries(counts).map(([name, count]) => countItem({ kind, name }, count));
  byId("counts").replaceChildren(...items("zone", zones), ...items("line", lines));
  byId("counts").hidden = !byId("counts").children.length;
}

function eventItem(event) {
  const clock = event.end_clock || event.start_clock || event.clock;
  const time = [event.end, event.start, event.time].find(value => value !== undefined);
  const when = clock ? clockText(Date.parse(clock) / 1000) : time !== undefined && timeText(time);
  return element(`li.${event.type === "input_lost" || event.error ? "bad" : ""}`, {},
    element("span.faint", {}, when), element("span", {}, EVENT_TEXTS[event.type](event)));
}

function showEvents(events) {
  byId("events").replaceChildren(...events.filter(event => EVENT_TEXTS[event.type]).map(eventItem));
}

async function showStatus() {
  const { now, input, events } = await get("status").then(response => response.json(), () => ({}));
  showState(now ? now.state : "away", input);
  byId("motion").hidden = !now || !now.motion;
  if (!now)
    return;
  if (input)
    whenChanged("input", input, showInput);
  showFigures(now, input && input.camera);
  whenChanged("counts", now.counts, showCounts);
  whenChanged("events", events, showEvents);
}

/* Returns the number of the picture that is on show. Without frames there are no other layers than
 * the input, whose last picture is kept. */
async function showPicture(after) {
  const image = byId("picture"), old = image.src;
  const asked = state === "running" || old ? layer : "input";
  const response = await get(`snapshot.jpg?layer=${asked}&after=${after}`);
  if (!response.headers.has("Sunder-Picture"))
    return after;
  image.src = URL.createObjectURL(await response.blob());
  await image.decode().finally(() => URL.revokeObjectURL(old));
  image.alt = `The ${asked}`;
  byId("borders").hidden = asked === "overlay"; // which has its own
  return response.headers.get("Sunder-Picture");
}

async function followStatus() {
  for (;; await pause(STATUS_MILLISECONDS))
    if (!document.hidden)
      await showStatus();
}

async function followPictures() {
  for (let after = 0; ;) {
    const again = () => pause(STATUS_MILLISECONDS).then(() => 0);
    after = await (document.hidden || state === "away" ? again() : showPicture(after).catch(again));
  }
}

function chooseLayer(chosen) {
  layer = chosen.value;
  byId("snapshot").search = `layer=${layer}`;
  for (const button of byId("layers").children)
    button.setAttribute("aria-pressed", button === chosen);
}

for (const button of byId("layers").children)
  button.onclick = () => chooseLayer(button);
document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  const button = byId("layers").children[key - 1];
  if (button && !target.matches("input") && !ctrlKey && !metaKey && !altKey)
    chooseLayer(button);
});
chooseLayer(byId("layers").lastElementChild);
followStatus();
followPictures();
