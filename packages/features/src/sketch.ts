// Operations on a sketch, which is a profile with its values worked out.
import {
  anticlockwise,
  arcOf,
  distance2d,
  endOf,
  item,
  type Profile,
  pointOnCircle,
  roundTo,
  TURN,
  type Vec2,
} from "@manyview/geometry";
import type { Json, JsonObject } from "@manyview/part";
import type { FeatureClass } from "./feature-class.ts";
import type { Sketch } from "./shape-geometry.ts";

/** A loop is stored from its leftmost corner. Of corners that are equally far left, this weight on y picks the lowest. */
const Y_WEIGHT = 0.01;

/** A longer arc is stored by a point on it. Near a half turn, a radius no longer says where the centre is. */
const MAX_SWEEP_BY_RADIUS = 0.4 * TURN;

/** A profile with this many open walls or more is a step. With two it is a notch, and with one a slot. */
const STEP_WALLS = 3;

/** Whether a class allows the walls that are open in an outline. */
export function allowsOpenWalls({ openWalls, runsOut }: FeatureClass, { outline, open }: Sketch): boolean {
  const walls = new Set(outline.map(({ face }) => face));
  const count = [...walls].filter((face) => open.includes(face)).length;
  switch (openWalls) {
    case "none":
      return count === 0;
    case "all":
      return count === walls.size;
    case "any":
      return true;
    case "some":
      if (!runsOut) return count > 0;
      return count < walls.size && Math.min(count, STEP_WALLS) === Math.min(runsOut.length, STEP_WALLS);
  }
}

/** The sketch moved, and then, if `flipped`, seen from the other side. */
export function shifted({ outline, islands, ...marks }: Sketch, by: Vec2, flipped: boolean): Sketch {
  const move = ([x, y]: Vec2): Vec2 => [x + by[0], (y + by[1]) * (flipped ? -1 : 1)];
  const moved = (loop: Profile): Profile =>
    anticlockwise(
      loop.map(({ face, from, centre, clockwise = false }) => ({
        face,
        from: move(from),
        ...(centre && { centre: move(centre), clockwise: clockwise !== flipped }),
      })),
    );
  return { outline: moved(outline), islands: islands.map(moved), ...marks };
}

/** As a feature's `profile`, in units of `unit` mm. The outline's open walls are marked only with `markOpen`. */
export function storedProfile(
  { outline, islands, open, optional }: Sketch,
  unit: number,
  markOpen: boolean,
): JsonObject {
  const length = (value: number): number => roundTo(value / unit);
  const stored = (unordered: Profile, marked: boolean): Json => {
    // Walls are numbered from the first point, so a loop that is drawn again starts at the same corner.
    const keys = unordered.map(({ from: [x, y] }) => x + Y_WEIGHT * y);
    const start = keys.indexOf(Math.min(...keys));
    const loop = [...unordered.slice(start), ...unordered.slice(0, start)];
    const first = item(loop, 0);
    const marks = (face: string): JsonObject =>
      marked && open.includes(face) ? { open: true } : optional?.includes(face) ? { optional: true } : {};
    if (first.centre && loop.every(({ face }) => face === first.face))
      return {
        centre: first.centre.map(length),
        diameter: length(2 * distance2d(first.from, first.centre)),
        ...marks(first.face),
      };
    // An entry describes the segment that ends at its point, so the first entry closes the loop.
    return loop.map(({ from }, index) => {
      const previous = (index || loop.length) - 1;
      const { face, clockwise } = item(loop, previous);
      const arc = arcOf(item(loop, previous), endOf(loop, previous));
      const bend =
        arc &&
        (arc.sweep < MAX_SWEEP_BY_RADIUS
          ? { radius: length(clockwise ? -arc.radius : arc.radius) }
          : { via: pointOnCircle(arc.centre, arc.radius, arc.start + arc.sweep / 2).map(length) });
      const more = { ...bend, ...marks(face) };
      return Object.keys(more).length > 0 ? { to: from.map(length), ...more } : from.map(length);
    });
  };
  return {
    outline: stored(outline, markOpen),
    ...(islands.length > 0 && { islands: islands.map((island) => stored(island, true)) }),
  };
}
