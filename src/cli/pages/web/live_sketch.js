/* Drawing ignored areas, zones and lines, which become config lines. Nothing is sent anywhere. */
/* global byId, element, placesLayer */
/* exported sketchOn */
"use strict";

const HINTS = {
  "": "Nothing changes in the running program: put the lines into its config file, and restart it.",
  zone: "Click its corners on the ground, where things stand. Two corners make a rectangle.",
  line: "Click its two ends. Left and right are as seen along the arrow.",
  ignore: "Click the corners of what to ignore. Two corners make a rectangle.",
};
const COPIED_MILLISECONDS = 1500;

const sketches = []; // each has a kind, a name, and points as [x, y]
let draft = null; // the one that is being drawn
let scene = null; // the input: its size, and the places that it has

function sketchOn(input) {
  scene = input;
  showSketches();
}

function cornersOf({ kind, points }) {
  if (kind === "line" || points.length !== 2)
    return points;
  const [[x0, y0], [x1, y1]] = points;
  return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
}

function isTaken(kind, name, own) {
  return [...scene.places, ...sketches].some(other =>
    other !== own && other.kind === kind && other.name === name);
}

/* What sunder would refuse, or "". */
function faultOf(sketch) {
  const { kind, name } = sketch, corners = cornersOf(sketch), [x0, y0] = corners[0];
  const [x1, y1] = corners.find(([x, y]) => x !== x0 || y !== y0) || [];
  const flat = kind === "line" ? x1 === undefined
    : !corners.some(([x, y]) => Math.abs((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) > 0);
  if (flat)
    return "Its points need to be further apart";
  if (kind !== "ignore" && (!name || name.includes("=") || !quoted(name)))
    return "A name is needed, without = and with only one kind of quote";
  return kind !== "ignore" && isTaken(kind, name, sketch) ? "This name is taken" : "";
}

/* In a config file, quotes keep a value from being cut at a comment mark. */
function quoted(value) {
  if (!/[#;]|^["'“‘]/.test(value))
    return value;
  const quote = ["\"", "'"].find(mark => !value.includes(mark));
  return quote ? quote + value + quote : "";
}

function configLine({ kind, name, points }) {
  return `${kind} = ${quoted((kind === "ignore" ? "" : `${name}=`) + points.join(" "))}`;
}

function pointAt({ clientX, clientY }) {
  const { left, top, width, height } = byId("stage").getBoundingClientRect();
  const within = (share, size) => Math.round(size * Math.min(Math.max(share, 0), 1));
  return [within((clientX - left) / width, scene.width),
    within((clientY - top) / height, scene.height)];
}

function handleFor(sketch, index) {
  const handle = element(`span.handle.${sketch.kind}`);
  const place = () => Object.assign(handle.style, {
    left: `${100 * sketch.points[index][0] / scene.width}%`,
    top: `${100 * sketch.points[index][1] / scene.height}%`,
  });
  handle.onpointerdown = down => {
    if (draft)
      return;
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = move => {
      sketch.points[index] = pointAt(move);
      place();
      showOutlines();
    };
  };
  handle.onlostpointercapture = () => { handle.onpointermove = null; };
  /* A click on a corner that is there, as in a double click, ends the shape. */
  handle.onclick = event => {
    if (sketch !== draft)
      return;
    event.stopPropagation();
    finishDraft();
  };
  place();
  return handle;
}

function showOutlines() {
  const places = [...sketches, draft].filter(sketch => sketch && sketch.points.length > 1)
    .map(sketch => ({ ...sketch, shapes: [cornersOf(sketch).flat()] }));
  byId("sketch").firstChild.replaceWith(placesLayer(places, scene));
  const faults = sketches.map(faultOf);
  byId("shapes").querySelectorAll("input").forEach((field, i) =>
    field.setAttribute("aria-invalid", Boolean(faults[i])));
  byId("hint").textContent = (!draft && faults.find(Boolean)) || HINTS[draft ? draft.kind : ""];
  const lines = sketches.filter((_, i) => !faults[i]).map(configLine);
  const config = Object.assign(byId("config"), { value: lines.join("\n") });
  byId("result").hidden = !lines.length;
  config.style.height = "auto";
  config.style.height = `${config.scrollHeight + 2}px`;
}

function sketchItem(sketch) {
  const name = element("input", {
    value: sketch.name,
    placeholder: sketch.kind === "ignore" ? "Ignored area" : "Name",
    disabled: sketch.kind === "ignore",
    maxLength: 60,
    ariaLabel: `Name of the ${sketch.kind}`,
    oninput: () => {
      sketch.name = name.value.replace(/\s/g, " ").trim();
      showOutlines();
    },
  });
  const remove = () => {
    sketches.splice(sketches.indexOf(sketch), 1);
    showSketches();
  };
  return element("li", {}, element(`span.swatch.${sketch.kind}`), name,
    element("button", { onclick: remove }, "Remove"));
}

function showSketches() {
  for (const button of byId("tools").children) {
    button.disabled = !scene;
    button.setAttribute("aria-pressed", Boolean(draft) && draft.kind === button.value);
  }
  if (!scene)
    return;
  byId("sketch").replaceChildren(element("div"), ...[...sketches, draft].filter(Boolean)
    .flatMap(sketch => sketch.points.map((_, i) => handleFor(sketch, i))));
  byId("shapes").replaceChildren(...sketches.map(sketchItem));
  byId("shapes").hidden = !sketches.length;
  byId("stage").classList.toggle("drawing", Boolean(draft));
  byId("drawing").hidden = !draft;
  byId("finish").disabled = !draft || draft.points.length < 2;
  showOutlines();
}

function startDraft(kind) {
  let number = 1;
  while (isTaken(kind, `${kind}${number}`))
    number++;
  draft = kind ? { kind, name: kind === "ignore" ? "" : `${kind}${number}`, points: [] } : null;
  showSketches();
}

function finishDraft() {
  if (draft.points.length < 2)
    return;
  sketches.push(draft);
  startDraft("");
}

function undoPoint() {
  draft.points.pop();
  showSketches();
}

/* The clipboard's own interface is missing on a page that comes over plain HTTP from elsewhere. */
function copyLines() {
  const button = byId("copy");
  byId("config").select();
  button.textContent = document.execCommand("copy") ? "Copied" : "Selected: copy them now";
  setTimeout(() => { button.textContent = "Copy the config lines"; }, COPIED_MILLISECONDS);
}

byId("stage").onclick = event => {
  if (!draft)
    return;
  draft.points.push(pointAt(event));
  if (draft.kind === "line" && draft.points.length === 2)
    finishDraft();
  else
    showSketches();
};
for (const button of byId("tools").children)
  button.onclick = () => startDraft(draft && draft.kind === button.value ? "" : button.value);
byId("finish").onclick = finishDraft;
byId("undo").onclick = undoPoint;
byId("cancel").onclick = () => startDraft("");
byId("copy").onclick = copyLines;
document.addEventListener("keydown", event => {
  const action = { Enter: finishDraft, Backspace: undoPoint, Escape: () => startDraft("") };
  if (draft && action[event.key] && !event.target.matches("input, #drawing button")) {
    event.preventDefault();
    action[event.key]();
  }
});
showSketches();
