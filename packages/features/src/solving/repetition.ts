// Patterns and mirrors. An instance is named by its place in the pattern, so its id survives a change of count.
import { along, DEGREE, dot, type Frame, item, mapped, type Plane, perAxis, rotated } from "@manyview/geometry";
import type { Feature, Value } from "@manyview/part";
import type { Placement, SolveContext } from "../feature-class.ts";
import type { Instance } from "../surroundings.ts";
import { Unplaceable } from "../unplaceable.ts";
import { midPlane, offsetFace, roundFace } from "./location.ts";

/** The most instances that one pattern may have. */
const MAX_INSTANCES = 10_000;

interface Copy {
  readonly index: readonly (number | string)[];
  readonly frame: Frame;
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

function patterned(context: SolveContext, pattern: Pattern, first: Frame): Copy[] {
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

function mirrorOf(context: SolveContext, mirror: NonNullable<Feature["mirror"]>): Plane {
  if ("between" in mirror) return midPlane(context, "mirror", mirror.between);
  return offsetFace(context, mirror.from, context.evaluate(mirror.distance, "mirror", "length"));
}

export function repeat(context: SolveContext, first: Placement, part: readonly string[] = []): Instance[] {
  const { id, pattern, mirror } = context.feature;
  const copies = pattern ? patterned(context, pattern, first.frame) : [{ index: [], frame: first.frame }];
  if (mirror) {
    const { point, normal } = mirrorOf(context, mirror);
    const image = ({ index, frame }: Copy): Copy => ({
      index: [...index, "mirror"],
      frame: mapped(frame, point, (each) => along(each, normal, -2 * dot(each, normal))),
    });
    for (const copy of copies.map(image)) copies.push(copy);
  }
  return copies.map(({ index, frame }) =>
    index.length + part.length === 0
      ? { id, placement: first }
      : { id: `${id}[${[...part, ...index].join()}]`, placement: { ...first, frame } },
  );
}
