// Patterns and mirrors. An instance is named by its place in the pattern, so its id survives a change of count.

import { along, DEGREE, dot, type Frame, item, mapped, type Plane, perAxis, rotated } from "@manyview/geometry";
import { type Feature, type Mirror, mirrorsOf, type Value } from "@manyview/part";
import type { Instance, Placement, SolveContext } from "../feature-class.ts";
import { Unplaceable } from "../unplaceable.ts";
import { roundEndsOf } from "./attachment.ts";
import { midPlane, offsetFace, roundFace } from "./location.ts";

/** The most instances that one pattern may have. */
const MAX_INSTANCES = 10_000;

interface Copy {
  readonly index: readonly (number | string)[];
  readonly placement: Placement;
}

function counts(context: SolveContext, values: readonly Value[]): number[] {
  const numbers = values.map((value) => context.evaluate(value, "pattern.count"));
  if (
    numbers.every((count) => Number.isInteger(count) && count > 0) &&
    numbers.reduce((a, b) => a * b) <= MAX_INSTANCES
  )
    return numbers;
  const message = `Its pattern.count is ${numbers.join(" by ")}. Counts must be whole numbers, and must give 1 to ${MAX_INSTANCES} instances.`;
  throw new Unplaceable("dimension", message, { keys: ["pattern"] });
}

type Pattern = NonNullable<Feature["pattern"]>;

const isGrid = (pattern: Pattern): pattern is Extract<Pattern, { count: unknown[] }> => Array.isArray(pattern.count);

function placesOf(context: SolveContext, pattern: Pattern, first: Frame): { index: number[]; frame: Frame }[] {
  const { origin, axes } = first;
  if (!isGrid(pattern)) {
    const [count = 1] = counts(context, [pattern.count]);
    const { around, centre = [0, 0, 0], pitch } = pattern;
    const { point, axis } = around
      ? roundFace(context, around)
      : { point: perAxis((each) => context.evaluate(centre[each], "pattern.centre", "length")), axis: axes[2] };
    const step =
      (pitch === undefined ? 360 / count : context.evaluate(pitch, "pattern.pitch", "angle")) *
      DEGREE *
      (dot(axis, axes[2]) < 0 ? -1 : 1);
    return Array.from({ length: count }, (_, i) => ({
      index: [i, 0],
      frame: mapped(first, point, (each) => rotated(each, axis, i * step)),
    }));
  }
  const [nx = 1, ny = 1] = counts(context, pattern.count);
  const pitch = pattern.pitch.map((value) => context.evaluate(value, "pattern.pitch", "length"));
  const [dx, dy] = [item(pitch, 0), item(pitch, 1)];
  return Array.from({ length: nx * ny }, (_, index) => {
    const [i, j] = [index % nx, Math.floor(index / nx)];
    return { index: [i, j], frame: { origin: along(along(origin, axes[0], i * dx), axes[1], j * dy), axes } };
  });
}

/** A copy that is still tangent to the same round face runs on to that face. Any other keeps the shape of the original. */
function movedTo(context: SolveContext, own: Placement, frame: Frame): Placement {
  const copy = { ...own, frame };
  return own.roundEnds ? { ...copy, roundEnds: roundEndsOf(context, copy) ?? own.roundEnds } : copy;
}

function patterned(context: SolveContext, pattern: Pattern, own: Placement): Copy[] {
  const skipped = new Set(pattern.skip?.map(String));
  const kept = placesOf(context, pattern, own.frame).filter(({ index }) => !skipped.has(String(index)));
  if (kept.length === 0)
    throw new Unplaceable("dimension", "Its pattern.skip leaves out every instance.", { keys: ["pattern.skip"] });
  return kept.map(({ index, frame }) => ({
    index,
    placement: index.every((each) => each === 0) ? own : movedTo(context, own, frame),
  }));
}

function planeOf(context: SolveContext, mirror: Mirror): Plane {
  if ("between" in mirror) return midPlane(context, "mirror", mirror.between);
  return offsetFace(context, mirror.from, context.evaluate(mirror.distance, "mirror", "length"));
}

/** The copies, and then their images. `name` ends the ids of the images. */
function mirrored(copies: readonly Copy[], { point, normal }: Plane, name: string): Copy[] {
  const image = ({ index, placement }: Copy): Copy => ({
    index: [...index, name],
    placement: {
      ...placement,
      frame: mapped(placement.frame, point, (each) => along(each, normal, -2 * dot(each, normal))),
    },
  });
  return [...copies, ...copies.map(image)];
}

/** The first instance has the placement `own` itself, unless it is skipped. `part` starts the index in each id. */
export function repeat(context: SolveContext, own: Placement, part: readonly string[] = []): Instance[] {
  const { id, pattern } = context.feature;
  const copies = mirrorsOf(context.feature).reduce(
    (some, mirror, number) => mirrored(some, planeOf(context, mirror), number === 0 ? "mirror" : "mirror2"),
    pattern ? patterned(context, pattern, own) : [{ index: [], placement: own }],
  );
  return copies.map(({ index, placement }) => ({
    id: part.length + index.length === 0 ? id : `${id}[${[...part, ...index].join()}]`,
    placement,
  }));
}
