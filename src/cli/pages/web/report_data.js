/* From the page's JSON Lines to inputs, each with a card for every motion and every object. */
/* global counted */
/* exported readInputs, placeKey */
"use strict";

const ROUNDING = 0.002; // seconds: times are written to the millisecond
const NOT_UTF8 = /[\udc80-\udcff]/gu; // stand for such bytes in a file's name
const SHAPELESS = { width: 16, height: 9, aspect: 16 / 9 }; // an input that gave no picture

const placeKey = (kind, name) => `${kind} ${name}`;

/* The index of the first item that passes a test which all later ones pass too. */
function firstPassing(items, test) {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = test(items[middle]) ? [low, middle] : [middle + 1, high];
  }
  return low;
}

function motionsDuring(input, from, to) {
  const { motions } = input;
  return motions.slice(firstPassing(motions, motion => motion.end >= from - ROUNDING),
    firstPassing(motions, motion => motion.start > to + ROUNDING));
}

function newCard(input, kind, id, event) {
  return {
    input, kind, id,
    start: event.start,
    end: event.end,
    clock: event.start_clock && Date.parse(event.start_clock) / 1000,
    size: (event.peak_area || event.box[2] * event.box[3]) / input.width / input.height,
    box: event.box,
    clips: event.clips || [],
    path: event.path || [],
    passages: [],
    places: new Set(),
  };
}

function addPassages(input, objects) {
  const entered = new Map(); // when each object came into each zone
  for (const event of input.events.filter(each => each.zone || each.line)) {
    const key = event.zone ? placeKey("zone", event.zone) : placeKey("line", event.line);
    const visit = `${event.object} ${key}`, object = objects.get(event.object);
    if (!input.counts.has(key))
      input.counts.set(key, { enter: 0, left: 0, right: 0 });
    if (event.type === "zone_enter")
      entered.set(visit, event.time);
    if (event.type !== "zone_leave")
      input.counts.get(key)[event.direction || "enter"]++;
    const since = entered.has(visit) ? entered.get(visit) : event.time;
    for (const motion of motionsDuring(input, since, event.time))
      motion.places.add(key);
    if (object) {
      object.places.add(key);
      object.passages.push(event);
    }
  }
}

function addPhotos(input, objects) {
  for (const { caption, jpeg } of input.photos) {
    const photo = { ...caption, jpeg };
    const card = photo.of === "motion" ? motionsDuring(input, photo.time, photo.time)[0]
      : objects.get(photo.object);
    const area = ({ box }) => box[2] * box[3];
    if (photo.of === "background" || photo.of === "map")
      input[photo.of] = photo;
    else if (card && !(card.photo && area(card.photo) >= area(photo))) // one from each job
      card.photo = photo;
  }
}

function problemOf({ events }) {
  const done = events.find(event => event.type === "input_done") || {};
  const losses = events.filter(event => event.type === "input_lost").length;
  if (done.error)
    return { tone: "bad", word: done.frames ? "incomplete" : "unreadable", text: done.error };
  if (done.damaged) {
    const text = counted(done.damaged, "corrupt frame") +
      (done.damaged > 1 ? " or packets" : " or packet");
    return { tone: "warn", word: "damaged", text };
  }
  if (losses)
    return { tone: "warn", word: "interrupted", text: `lost ${counted(losses, "time")}` };
  return null;
}

function complete(input) {
  const ofType = type => input.events.filter(event => event.type === type);
  const byStart = (a, b) => a.start - b.start;
  input.done = ofType("input_done")[0];
  input.problem = problemOf(input);
  input.motions = ofType("motion_end").map(event => newCard(input, "motion", event.id, event));
  input.objects = ofType("object_end").map(event => newCard(input, "object", event.object, event));
  const objects = new Map(input.objects.map(card => [card.id, card]));
  addPassages(input, objects);
  addPhotos(input, objects);
  for (const object of input.objects) {
    object.clips = motionsDuring(input, object.start, object.end).flatMap(motion => motion.clips);
    if (object.photo)
      object.size = object.photo.box[2] * object.photo.box[3] / input.width / input.height;
  }
  input.cards = [...input.motions, ...input.objects].sort(byStart);
}

/* Types that it does not know are skipped. */
function readInputs(text) {
  const inputs = [];
  for (const record of text.split("\n").filter(Boolean).map(line => JSON.parse(line))) {
    const { type, ...fields } = record, input = inputs[inputs.length - 1];
    if (type === "input") {
      const name = fields.name.replace(NOT_UTF8, "\ufffd");
      inputs.push({ ...SHAPELESS, name, index: inputs.length, places: [], events: [],
        photos: [], counts: new Map() });
    } else if (type === "summary") {
      Object.assign(input, fields);
    } else if (type === "photo") {
      inputs[record.input].photos.push(record);
    } else {
      input.events.push(record);
    }
  }
  inputs.forEach(complete);
  return inputs;
}
