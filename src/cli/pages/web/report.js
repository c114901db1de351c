/* The report: its filters, its lists and its keys. */
/* global byId, element, figure, counted, timeText, lengthText, readInputs, placeKey, footageOf,
          showTitle, problemItem, inputTile, sceneParts, cardItem, detailParts */
"use strict";

const CARDS_AT_ONCE = 60; // so that ten thousand cost no more than these
const INPUTS_AT_ONCE = 20;
const STEPS = { ArrowLeft: -1, k: -1, ArrowRight: 1, j: 1 };
const ORDERS = {
  "": () => 0,
  latest: (a, b) => b.input.index - a.input.index || b.start - a.start,
  longest: (a, b) => b.end - b.start - (a.end - a.start),
  largest: (a, b) => b.size - a.size,
};

const inputs = readInputs(byId("data").textContent);
const cards = inputs.flatMap(input => input.cards);
const clocked = inputs.some(input => input.epoch) &&
  inputs.every(input => input.epoch || !input.timeline); // then times are those of the wall clock
const filters = byId("filters"), fields = filters.elements, detail = byId("detail");
let found = []; // the cards that pass the filters
let current = -1, enlarged = -1; // among those

const total = count => inputs.reduce((sum, input) => sum + count(input), 0);

/* As in 90, 1:30, 1.5m or 5%. */
function parseNumber(text) {
  const [, digits, unit] = /^([\d.:]+) *(s|m|min|h|%|)$/.exec(text.replace(",", ".")) || [];
  const scale = { m: 60, min: 60, h: 3600 }[unit] || 1;
  return digits ? scale * digits.split(":").reduce((sum, part) => 60 * sum + Number(part), 0) : NaN;
}

function numberIn(field, otherwise) {
  const text = field.value.trim();
  const number = field.type === "text" ? parseNumber(text) : Date.parse(text) / 1000;
  field.setAttribute("aria-invalid", text !== "" && isNaN(number));
  return isNaN(number) ? otherwise : number;
}

function timeValue(seconds) {
  const date = new Date(1000 * seconds);
  return clocked ? new Date(date - 60000 * date.getTimezoneOffset()).toISOString().slice(0, 19)
    : timeText(seconds);
}

function showCards(count) {
  const list = byId("cards"), first = list.children.length;
  list.append(...found.slice(first, count).map((card, i) =>
    Object.assign(cardItem(card, inputs.length > 1), {
      onclick: () => enlarge(first + i),
      onfocus: () => { current = first + i; },
    })));
  showRest(byId("more-cards"), found.length - list.children.length);
}

function showRest(button, count) {
  button.hidden = !count;
  button.textContent = `Show more (${count.toLocaleString("en")} left)`;
}

function showInputs() {
  const list = byId("inputs"), first = list.children.length;
  list.append(...inputs.slice(first, first + INPUTS_AT_ONCE).map(input =>
    inputTile(input, () => chooseInput(input.index))));
  showRest(byId("more-inputs"), inputs.length - list.children.length);
}

function chooseInput(index) {
  fields.input.value = index;
  update();
  window.scrollTo(0, 0);
}

function showScene(input, from, to) {
  byId("overview").hidden = Boolean(input);
  byId("scene").hidden = !input;
  if (!input)
    return;
  const epoch = clocked ? input.epoch : 0;
  byId("scene").replaceChildren(...sceneParts(input, {
    objects: found.filter(card => card.kind === "object"),
    span: [from - epoch, to - epoch],
    back: inputs.length > 1 && (() => chooseInput("")),
    choose: times => {
      fields.from.value = times.length ? timeValue(epoch + times[0]) : "";
      fields.to.value = times.length ? timeValue(Math.ceil(epoch + times[1])) : "";
      update();
    },
  }));
}

function update() {
  const input = inputs.length > 1 ? inputs[fields.input.value] : inputs[0];
  const from = numberIn(fields.from, -Infinity), to = numberIn(fields.to, Infinity);
  const seconds = numberIn(fields.seconds, 0), size = numberIn(fields.size, 0) / 100;
  const kind = fields.kind.value, place = fields.place.value;
  found = (input ? input.cards : cards).filter(card => {
    const start = clocked ? card.clock : card.start, length = card.end - card.start;
    return start + length >= from && start <= to && length >= seconds && card.size >= size &&
      (!kind || card.kind === kind) && (!place || card.places.has(place));
  }).sort(ORDERS[fields.order.value]);
  current = -1;
  byId("found").textContent = foundText();
  byId("reset").hidden = [...fields].every(field => !field.value);
  byId("cards").replaceChildren();
  showCards(CARDS_AT_ONCE);
  showScene(input, from, to);
}

function foundText() {
  const objects = found.filter(card => card.kind === "object").length;
  const parts = [found.length > objects && counted(found.length - objects, "event"),
    objects && counted(objects, "object")];
  return parts.filter(Boolean).join(" and ") || (cards.length ? "Nothing matches" : "No events");
}

function focusCard() {
  showCards(current + 1);
  byId("cards").children[current].focus();
}

function enlarge(index) {
  current = enlarged = index;
  byId("detail-body").replaceChildren(...detailParts(found[index]));
  byId("position").textContent = `${index + 1} of ${found.length.toLocaleString("en")}`;
  if (!detail.open)
    detail.showModal();
}

function step(by) {
  current = Math.min(Math.max(current + by, 0), found.length - 1);
  if (detail.open)
    enlarge(current);
  else
    focusCard();
}

function takeKey(event) {
  const { key, target } = event, card = found[current];
  if (!found.length || event.ctrlKey || event.metaKey || event.altKey || filters.contains(target))
    return;
  if (STEPS[key])
    step(STEPS[key]);
  else if (key === "Enter" && target.matches(".card"))
    enlarge(current);
  else if (key.toLowerCase() === "c" && card && card.clips.length)
    location.assign(card.clips[0]);
  else
    return;
  event.preventDefault();
}

function showTotals() {
  const troubled = inputs.filter(input => input.problem);
  const objects = total(input => input.objects.length);
  const moving = total(input =>
    input.motions.reduce((sum, { start, end }) => sum + end - start, 0));
  showTitle(inputs.length === 1 ? inputs[0].name : counted(inputs.length, "input"),
    "sunder report");
  byId("totals").append(...[
    figure("Footage", lengthText(total(footageOf))),
    figure("In motion", lengthText(moving)),
    figure("Events", total(input => input.motions.length)),
    objects && figure("Objects", objects),
    troubled.length && figure("Problems", troubled.length, "bad"),
  ].filter(Boolean));
  const [heading, list] = byId("problems").children;
  byId("problems").hidden = !troubled.length;
  heading.textContent = `${counted(troubled.length, "input")} could not be read in full`;
  troubled.forEach(input => list.append(problemItem(input)));
}

function prepareFilters() {
  const places = new Map(inputs.flatMap(input => input.places)
    .filter(({ kind }) => kind !== "ignore")
    .map(place => [placeKey(place.kind, place.name), place]));
  for (const [value, { kind, name }] of places)
    fields.place.append(element("option", { value }, kind === "line" ? `${name} (line)` : name));
  for (const input of inputs)
    fields.input.append(element("option", { value: input.index }, input.name));
  fields.input.parentNode.hidden = inputs.length < 2;
  fields.place.parentNode.hidden = !places.size;
  fields.kind.parentNode.hidden = !total(input => input.objects.length);
  filters.hidden = !cards.length;
  filters.classList.toggle("clocked", clocked);
  for (const field of clocked ? [fields.from, fields.to] : [])
    Object.assign(field, { type: "datetime-local", step: 1 });
}

filters.oninput = event => event.target.matches("input") && update();
filters.onchange = event => event.target.matches("select") && update();
filters.onsubmit = event => event.preventDefault();
byId("reset").onclick = () => {
  filters.reset();
  update();
};
byId("more-inputs").onclick = showInputs;
byId("more-cards").onclick = () => showCards(byId("cards").children.length + CARDS_AT_ONCE);
byId("previous").onclick = () => step(-1);
byId("next").onclick = () => step(1);
byId("close").onclick = () => detail.close();
detail.onclick = event => event.target === detail && detail.close();
document.onkeydown = takeKey;

/* Closing gives the focus back to the card that was opened, which may no longer be the current. */
detail.onclose = () => {
  current = enlarged;
  focusCard();
};

/* Cards have the shape of the first input, or are square if that is tall. */
const { aspect } = inputs.find(input => input.timeline) || inputs[0];
document.body.style.setProperty("--frame", Math.min(Math.max(aspect, 1), 2));
showTotals();
prepareFilters();
if (inputs.length > 1)
  showInputs();
update();
