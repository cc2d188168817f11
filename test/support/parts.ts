// Short ways to write parts and to read reports.
import { checkPart, Engine } from "@manyview/engine";
import { formatPart, parsePart, readPart } from "@manyview/part";

export const partOf = (features, more = {}) => ({
  format: "manyview-part",
  version: 1,
  views: { design: { features } },
  ...more,
});

export async function load(features, more = {}) {
  const part = parsePart(partOf(features, more));
  checkPart(part);
  return Engine.load(part);
}

export async function opened(features, more = {}) {
  const engine = await load(features, more);
  engine.open("manufacturing");
  return engine;
}

/** The engine that a saved file gives. */
export function reloaded(engine) {
  const part = readPart(formatPart(engine.part()));
  checkPart(part);
  return Engine.load(part);
}

export const block = (width, length, height) => ({ id: "base", class: "block", params: { width, length, height } });

export const at = (x, y) => ({ x: { from: "base.left", distance: x }, y: { from: "base.front", distance: y } });

export const onTop = (id, cls, params, x, y) => ({
  id,
  class: cls,
  params,
  attach: cls === "protrusion" || cls === "rib" || cls === "boss" ? { bottom: "base.top" } : { top: "base.top" },
  position: at(x, y),
});

export const throughHole = (id, diameter, x, y) => ({
  ...onTop(id, "through_hole", { diameter }, x, y),
  attach: { top: "base.top", bottom: "base.bottom" },
});

export const throughSlot = (id, width, depth, x) => ({
  id,
  class: "through_slot",
  params: { width, depth },
  attach: { top: "base.top", front: "base.front", back: "base.back" },
  position: { x: { from: "base.left", distance: x } },
});

export const set = (view, feature, patch) => ({ op: "set", view, feature, ...patch });
export const add = (view, feature) => ({ op: "add", view, feature });
export const remove = (view, feature) => ({ op: "remove", view, feature });

export const featuresOf = (engine, view) => engine.report().views[view].features;
export const find = (engine, view, cls) =>
  featuresOf(engine, view).find((feature) => feature.class === cls || feature.id === cls);
export const stored = (engine, view, id) => engine.part().views[view].features.find((feature) => feature.id === id);
export const findingsOf = (engine, view = "design") => engine.report().views[view].findings;

export function classesOf(engine, view) {
  const counts = {};
  for (const feature of featuresOf(engine, view)) counts[feature.class] = (counts[feature.class] ?? 0) + 1;
  return counts;
}

const DIRECTIONS = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
const directionOf = (name) => DIRECTIONS[name[1]].map((value) => (name[0] === "-" ? -value : value) + 0);

/** A cut that fills a box. `top` is the way out through its top, such as "+y", and `left` the way out through its left. */
export function cutIn(id, cls, min, max, top, left = top[1] === "x" ? "-y" : "-x") {
  const [z, x] = [directionOf(top), directionOf(left).map((value) => 0 - value)];
  const size = (direction) =>
    direction.reduce((total, value, axis) => total + Math.abs(value) * (max[axis] - min[axis]), 0);
  const y = z.map((value, axis) => 1 - Math.abs(value) - Math.abs(x[axis]));
  const origin = min.map((low, axis) => (low + max[axis]) / 2 + (z[axis] * size(z)) / 2);
  const params = cls.endsWith("hole") ? { diameter: size(x) } : { width: size(x), length: size(y) };
  return { id, class: cls, params: { ...params, depth: size(z) }, at: { origin, z, x } };
}

/** The features of each intent of a kind. */
export const intentsOf = (engine, kind, view = "design") =>
  engine
    .report()
    .views[view].intents.filter((intent) => intent.kind === kind)
    .map(({ features }) => features);
