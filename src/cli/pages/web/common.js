/* What the report and the live page share. All text reaches the page through element(), never as
 * markup. */
/* exported byId, element, shape, timeText, lengthText, clockText, counted, showTitle, figure,
            drawing, placesLayer, countItem */
"use strict";

const byId = id => document.getElementById(id);

/* `kind` is a tag with classes, as in "span.badge.bad". Children that are false are left out. */
function element(kind, properties, ...children) {
  const [name, ...classes] = kind.split(".");
  const node = Object.assign(document.createElement(name), properties);
  node.classList.add(...classes.filter(Boolean));
  node.append(...children.flat().filter(Boolean));
  return node;
}

function shape(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes))
    node.setAttribute(key, value);
  node.append(...children.flat());
  return node;
}

/* 2:03 or 1:02:03. */
function timeText(seconds) {
  const whole = Math.floor(seconds), pad = number => String(number).padStart(2, "0");
  const hours = Math.floor(whole / 3600), minutes = Math.floor(whole / 60) % 60;
  return `${hours ? `${hours}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}

function lengthText(seconds) {
  if (seconds < 59.5)
    return `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
  const [unit, part, whole] = seconds < 3599.5 ? ["min", "s", Math.round(seconds)]
    : ["h", "min", Math.round(seconds / 60)];
  return `${Math.floor(whole / 60)} ${unit}${whole % 60 ? ` ${whole % 60} ${part}` : ""}`;
}

/* In the reader's time zone, from seconds since 1970. */
function clockText(seconds, withDate) {
  const date = withDate ? { month: "short", day: "numeric" } : {};
  return new Date(1000 * seconds).toLocaleTimeString([], { ...date, hourCycle: "h23" });
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/* A file's folder is set apart, and an address is not. */
function showTitle(name, page) {
  const cut = name.includes("://") ? 0 : name.replace(/\/+$/, "").lastIndexOf("/") + 1;
  byId("folder").textContent = name.slice(0, cut);
  byId("title").textContent = name.slice(cut);
  document.title = `${name.slice(cut)} · ${page}`;
}

function figure(name, value, tone = "") {
  return element(`div.${tone}`, {}, element("dt", {}, name),
    element("dd", {}, value.toLocaleString("en")));
}

/* Covers a picture that shows this [x, y, width, height] of the input. */
function drawing(view, ...shapes) {
  return shape("svg", { viewBox: view.join(" "), preserveAspectRatio: "none" }, ...shapes);
}

/* A label above a point, as far as that is within the picture. */
function tag(kind, text, [x, y], { width, height }) {
  const node = element(`span.tag.${kind}`, {}, text);
  const [left, top] = [x / width, y / height].map(share => 100 * Math.min(Math.max(share, 0), 1));
  Object.assign(node.style, { left: `${left}%`, top: `${top}%`,
    transform: `translate(${-left}%, ${top > 12 ? -130 : 0}%)` });
  return node;
}

/* A line's start or an area's highest corner, where a label hides little. */
function labelPoint({ kind, shapes: [numbers] }) {
  const points = numbers.flatMap((x, i) => i % 2 ? [] : [[x, numbers[i + 1]]]);
  return kind === "line" ? points[0] : points.reduce((a, b) => b[1] < a[1] ? b : a);
}

/* Left and right of a line are as seen along it, so it has a head. */
function arrowPath([x0, y0, x1, y1], size) {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const barb = turn => [x1 - size * Math.cos(angle + turn), y1 - size * Math.sin(angle + turn)];
  return `M${x0},${y0} ${x1},${y1} M${barb(0.5)} ${x1},${y1} ${barb(-0.5)}`;
}

/* Ignored areas, zones and lines, over a picture of this size. */
function placesLayer(places, size) {
  const shown = places.filter(place => place.shapes.length);
  const outlines = shown.map(({ kind, shapes }) => shape("path", {
    class: kind,
    d: kind === "line" ? arrowPath(shapes[0], size.width / 45)
      : shapes.map(points => `M${points}z`).join(""),
  }));
  return element("div.layer", {}, drawing([0, 0, size.width, size.height], outlines),
    shown.map(place => tag(place.kind, place.name || "ignored", labelPoint(place), size)));
}

/* `counts` is as in input_done. */
function countItem({ kind, name }, counts) {
  const text = kind === "zone" ? `${counts.enter} entered`
    : `${counts.left} to its left · ${counts.right} to its right`;
  return element("li", {}, element(`span.swatch.${kind}`),
    element("b.clipped", { title: name }, name), element("span.faint", {}, text));
}
