/* One motion or object, as a card and enlarged. */
/* global element, shape, drawing, figure, placesLayer, picture, photoImage, wayShapes, timeText,
          lengthText, clockText, momentText, placeKey */
/* exported cardItem, detailParts */
"use strict";

const MOST_BADGES = 3;
const MOST_LINKS = 12;

const cardName = card => `${card.kind === "motion" ? "Motion" : "Object"} ${card.id}`;
const startText = card => card.clock ? clockText(card.clock, true) : timeText(card.start);
const sizeText = card => `${(100 * card.size).toFixed(card.size < 0.001 ? 2 : 1)}%`;
const boxShape = ([x, y, width, height]) => shape("rect", { class: "box", x, y, width, height });

function clipLinks({ clips }, most) {
  return clips.slice(0, most).map((href, i) => element("a.clip",
    { href, onclick: event => event.stopPropagation() },
    most > 1 && clips.length > 1 ? `▶\ufe0e Clip ${i + 1}` : "▶\ufe0e Clip"));
}

/* Without a photo of its own, where it was on the background. */
function cardPicture({ input, photo, box }) {
  const whole = [0, 0, input.width, input.height];
  return picture(input, photoImage(photo || input.background, "", photo ? "" : "dimmed"),
    input.timeline && drawing(photo ? photo.view : whole, boxShape(photo ? photo.box : box)));
}

function placeBadges({ places }) {
  const names = [...places].map(key => key.slice(key.indexOf(" ") + 1));
  const shown = names.length > MOST_BADGES
    ? [...names.slice(0, MOST_BADGES - 1), `+${names.length - MOST_BADGES + 1}`] : names;
  return shown.map(name => element("span.badge.clipped", {}, name));
}

function cardItem(card, withInput) {
  const { input } = card, frame = element("div.frame", {}, cardPicture(card));
  return element("li.card", { tabIndex: 0 }, frame, element("div.text", {},
    element("div.row.spread", {}, element("b", {}, startText(card)), clipLinks(card, 1)),
    element("span.faint", {}, `${cardName(card)} · ${lengthText(card.end - card.start)}`,
      input.timeline && element("span.size", {}, ` · ${sizeText(card)}`)),
    withInput && element("span.faint.clipped", { title: input.name }, input.name.split("/").pop()),
    card.places.size > 0 && element("div.row", {}, placeBadges(card))));
}

/* Where in the scene the photo was taken, and the way that an object went. */
function scenePicture(card) {
  const { input, photo, path, places } = card;
  if (!input.background || !(path.length || (photo && photo.view[2] < input.width)))
    return null;
  const passed = input.places.filter(({ kind, name }) => places.has(placeKey(kind, name)));
  return picture(input, photoImage(input.background, "", "surround"), placesLayer(passed, input),
    drawing([0, 0, input.width, input.height], wayShapes(card), photo ? boxShape(photo.box) : []));
}

function passageText({ type, zone, line, direction }) {
  return line ? `crossed ${line} to its ${direction}`
    : `${type === "zone_enter" ? "entered" : "left"} ${zone}`;
}

function detailParts(card) {
  const { input, passages } = card;
  return [
    element("div.stage", {}, cardPicture(card), scenePicture(card)),
    element("div.text", {},
      element("div.row.spread", {},
        element("div.row", {}, element("h2", { id: "detail-title" }, cardName(card)),
          element("span.faint.clipped", {}, input.name)),
        element("div.row", {}, clipLinks(card, MOST_LINKS))),
      element("dl.figures", {}, figure("Start", startText(card)),
        figure("Length", lengthText(card.end - card.start)),
        input.timeline && figure("Size", sizeText(card)),
        card.photo && figure("Picture at", momentText(input, card.photo.time))),
      passages.length > 0 && element("ul.row.passages", {}, passages.map(event =>
        element("li.badge", {}, `${momentText(input, event.time)} ${passageText(event)}`)))),
  ];
}
