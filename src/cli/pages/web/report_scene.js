/* An input as a whole: its background, its map of motion and its timeline. */
/* global element, shape, drawing, placesLayer, countItem, placeKey, timeText, lengthText,
          clockText, counted */
/* exported picture, photoImage, wayShapes, momentText, footageOf, problemItem, inputTile,
            sceneParts */
"use strict";

const HEAT = [[70, 60, 220], [200, 50, 160], [255, 120, 50], [255, 240, 130]];
const HEAT_FLOOR = 0.05; // of the map's range; JPEG leaves this much where nothing moved
const MOST_WAYS = 300; // more would hide the picture
const AXIS_LABELS = 5;
const LEAST_DRAG = 4; // pixels

function picture(input, ...layers) {
  const node = element("div.picture", {}, ...layers);
  node.style.setProperty("--aspect", input.aspect);
  return node;
}

function photoImage(photo, alt, className = "") {
  return photo ? element("img", { alt, className, src: `data:image/jpeg;base64,${photo.jpeg}` })
    : element("span.blank", {}, "No picture");
}

const momentText = (input, time) => input.epoch ? clockText(input.epoch + time, true)
  : timeText(time);

const footageOf = ({ timeline }) => timeline ? timeline.end - timeline.start : 0;

function heatColour(share) {
  const place = share * (HEAT.length - 1), low = Math.min(Math.floor(place), HEAT.length - 2);
  const colour = HEAT[low].map((part, i) => part + (HEAT[low + 1][i] - part) * (place - low));
  return [...colour, 235 * Math.min(5 * (share - HEAT_FLOOR), 1)];
}

function heatCanvas(map) {
  const canvas = element("canvas"), grey = photoImage(map, "");
  grey.onload = () => {
    Object.assign(canvas, { width: grey.naturalWidth, height: grey.naturalHeight });
    const context = canvas.getContext("2d", { willReadFrequently: true });
    context.drawImage(grey, 0, 0);
    const pixels = context.getImageData(0, 0, canvas.width, canvas.height);
    for (let i = 0; i < pixels.data.length; i += 4)
      pixels.data.set(heatColour(pixels.data[i] / 255), i);
    context.putImageData(pixels, 0, 0);
  };
  return canvas;
}

/* An object's path, with a dot at its end. */
function wayShapes({ id, path }) {
  const points = path.map(([x, y]) => `${x},${y}`);
  const way = shape("g", {}, points.length ? [
    shape("path", { class: "way", d: `M${points.join(" ")}` }),
    shape("path", { class: "way-end", d: `M${points[points.length - 1]}h0` }),
  ] : []);
  way.style.setProperty("--colour", `hsl(${id * 137.5 % 360} 95% 65%)`); // the golden angle
  return way;
}

function activityChart({ timeline }, attributes, ...marks) {
  const { start, end, step, peaks } = timeline, highest = Math.max(...peaks, 1);
  const bars = peaks.map((peak, i) => `V${100 - 92 * Math.sqrt(peak / highest)}H${(i + 1) * step}`);
  return shape("svg", { viewBox: `0 0 ${end - start} 100`, preserveAspectRatio: "none",
    ...attributes }, shape("path", { d: `M0,100${bars.join("")}V100z` }), ...marks);
}

function timelineMarks(input) {
  const { start, end } = input.timeline, thinnest = (end - start) / 400;
  const mark = (kind, title, from, to) => shape("rect",
    { class: kind, x: from - start, width: Math.max(to - from, thinnest), height: 100 },
    shape("title", {}, `${title}, ${momentText(input, from)}`));
  const breaks = input.events.filter(event => /^input_(lost|back)$/.test(event.type));
  return [
    ...breaks.flatMap(({ type, time }, i) => type === "input_back" ? []
      : mark("outage", "Camera lost", time, breaks[i + 1] ? breaks[i + 1].time : end)),
    ...input.events.filter(event => event.type === "scene_change")
      .map(({ time }) => mark("change", "The view changed", time, time)),
  ];
}

/* `choose` gets the times that were dragged over, or none for a click. */
function timelineStrip(input, span, choose) {
  const { start, end } = input.timeline, chosen = element("div.chosen");
  const strip = element("div.timeline", {},
    activityChart(input, { role: "img", "aria-label": "Activity" }, timelineMarks(input)), chosen);
  const clamp = time => Math.min(Math.max(time, start), end);
  const mark = times => {
    const [from, to] = times.map(time => 100 * (clamp(time) - start) / (end - start));
    Object.assign(chosen.style, { left: `${from}%`, right: `${100 - to}%` });
    chosen.hidden = !times.some(isFinite);
  };
  const timesOf = (...events) => events.map(({ clientX }) => {
    const { left, width } = strip.getBoundingClientRect();
    return clamp(start + (end - start) * (clientX - left) / width);
  }).sort((a, b) => a - b);
  strip.onpointerdown = down => {
    strip.setPointerCapture(down.pointerId);
    strip.onpointermove = move => mark(timesOf(down, move));
    strip.onpointerup = up =>
      choose(Math.abs(up.clientX - down.clientX) < LEAST_DRAG ? [] : timesOf(down, up));
  };
  strip.onpointercancel = () => {
    strip.onpointermove = strip.onpointerup = null;
    mark(span);
  };
  mark(span);
  return strip;
}

function activityPart(input, span, choose) {
  const labels = Array.from({ length: AXIS_LABELS }, (_, i) => element("span", {},
    momentText(input, input.timeline.start + footageOf(input) * i / (AXIS_LABELS - 1))));
  return element("div.activity", {},
    element("div.row.spread", {}, element("b", {}, "Activity"),
      element("span.faint", {}, "Drag to choose a time")),
    timelineStrip(input, span, choose), element("div.axis.faint", {}, labels));
}

function viewsPart(input, objects) {
  const ways = objects.slice(0, MOST_WAYS), { background, map } = input;
  const legend = element("span.legend");
  legend.style.background = `linear-gradient(90deg, ${HEAT.map(colour => `rgb(${colour})`)})`;
  const view = (title, note, ...layers) => element("figure", {}, picture(input, ...layers),
    element("figcaption.row.spread", {}, element("b", {}, title), element("span.faint", {}, note)));
  const paths = drawing([0, 0, input.width, input.height], ways.map(wayShapes));
  const waysText = ways.length < objects.length ? `${ways.length} of ${objects.length} paths`
    : counted(ways.length, "path");
  const drawn = element("div.layer", { id: "drawn" }, paths, placesLayer(input.places, input));
  const toggle = element("label", {}, element("input",
    { type: "checkbox", checked: true, onchange: () => drawn.toggleAttribute("hidden") }),
  input.objects.length ? waysText : "areas");
  const node = element("div.views", {},
    view("Background", (input.objects.length > 0 || input.places.length > 0) && toggle,
      photoImage(background, "The background"), drawn),
    view("Where things moved", map ? ["0", legend, lengthText(map.peak)] : "",
      background && photoImage(background, "", "dimmed"),
      map ? heatCanvas(map) : element("span.blank", {},
        input.motions.length ? "No map" : "Nothing moved")));
  node.style.setProperty("--aspect", input.aspect);
  return node;
}

const problemBadge = ({ problem }) => problem && element(`span.badge.${problem.tone}`, {},
  problem.word);

function problemItem(input) {
  const { text } = input.problem, named = text.startsWith(`${input.name}: `);
  return element("li", {}, problemBadge(input), element("b", {}, input.name),
    named ? text.slice(input.name.length) : `: ${text}`);
}

function factsOf(input) {
  const { done, forgotten, timeline } = input;
  return [
    timeline && `${input.width}×${input.height}`,
    timeline && lengthText(footageOf(input)),
    !done && "still running",
    done && done.status === "stopped" && !input.epoch && "stopped before its end",
    done && done.skipped && `${Math.round(100 * done.skipped / done.frames)}% skipped as calm`,
    done && done.dropped && `${counted(done.dropped, "frame")} dropped`,
    forgotten && `events before ${momentText(input, forgotten)} are left out`,
  ].filter(Boolean).join(" · ");
}

function inputTile(input, open) {
  const { background, map, problem } = input;
  const tile = element(`li.${problem ? problem.tone : ""}`, { tabIndex: 0, onclick: open },
    element("div.frame", {}, picture(input, photoImage(background, ""), map && heatCanvas(map))),
    element("div.text", {},
      element("b.clipped", { title: input.name }, input.name.split("/").slice(-2).join("/")),
      element("div.row.spread", {}, element("span.faint", {}, input.timeline &&
        `${counted(input.motions.length, "event")} · ${lengthText(footageOf(input))}`),
      problemBadge(input)),
      footageOf(input) > 0 && activityChart(input, { class: "spark" })));
  tile.onkeydown = event => event.key === "Enter" && open();
  return tile;
}

/* `objects` are those that pass the filters, and `span` is the chosen time. `back` leads to the
 * other inputs, if there are any. */
function sceneParts(input, { objects, span, choose, back }) {
  const counts = input.places.filter(place => place.kind !== "ignore").map(place =>
    countItem(place, input.counts.get(placeKey(place.kind, place.name)) ||
      { enter: 0, left: 0, right: 0 }));
  return [
    element("div.row.spread", {},
      element("div.row", {}, back && element("h2", {}, input.name), problemBadge(input),
        element("span.faint", {}, factsOf(input))),
      back && element("button.link", { onclick: back }, "← All inputs")),
    input.timeline && viewsPart(input, objects),
    counts.length > 0 && element("ul.counts", {}, counts),
    footageOf(input) > 0 && activityPart(input, span, choose),
  ].filter(Boolean);
}
