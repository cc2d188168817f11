// What the extruded and the turned profile share: working out a stored profile of lines and arcs, and naming its walls.

import {
  anticlockwise,
  distance2d,
  type Extent,
  item,
  orient2d,
  type Primitive,
  type Profile,
  profileError,
  RESOLUTION,
  roundTo,
  type Segment,
  TOLERANCE,
  type Vec2,
} from "@manyview/geometry";
import type { StatedLoop, Value } from "@manyview/part";
import type { Placement, SolveContext, Wall } from "../../feature-class.ts";
import { type Sketch, sketchOf } from "../../shape-geometry.ts";
import { Unplaceable } from "../../unplaceable.ts";
import { wallAttachmentsOf, withWallsAttached } from "./attached-walls.ts";

export const invalidProfile = (why: string): Unplaceable =>
  new Unplaceable("dimension", `Its profile is not valid: ${why}.`, { keys: ["profile"] });

/** The centre of the shorter arc of a radius between two points. A positive radius turns left. */
function centreBy(from: Vec2, to: Vec2, radius: number, face: string): Vec2 {
  const chord = distance2d(from, to);
  if (Math.abs(radius) < chord / 2 - TOLERANCE)
    throw invalidProfile(`${face} needs a radius of at least ${roundTo(chord / 2, 4)} mm`);
  const offset = (Math.sign(radius) * Math.sqrt(Math.max(0, radius ** 2 - chord ** 2 / 4))) / chord;
  return [(from[0] + to[0]) / 2 - offset * (to[1] - from[1]), (from[1] + to[1]) / 2 + offset * (to[0] - from[0])];
}

function centreVia(a: Vec2, b: Vec2, c: Vec2, face: string): Vec2 {
  const twice = 2 * orient2d(a, b, c);
  if (Math.abs(twice) < TOLERANCE * distance2d(a, c))
    throw invalidProfile(`the three points of ${face} lie on a straight line`);
  const [p, q] = [distance2d(a, b) ** 2, distance2d(a, c) ** 2];
  return [
    a[0] + ((c[1] - a[1]) * p - (b[1] - a[1]) * q) / twice,
    a[1] + ((b[0] - a[0]) * q - (c[0] - a[0]) * p) / twice,
  ];
}

function readLoop(
  loop: StatedLoop,
  prefix: string,
  length: (value: Value) => number,
): { profile: Profile; open: string[]; optional?: string[] } {
  const point = ([x, y]: readonly [Value, Value]): Vec2 => [length(x), length(y)];
  if (!Array.isArray(loop)) {
    const [centre, radius, face] = [point(loop.centre), length(loop.diameter) / 2, loop.name ?? `${prefix}wall`];
    const profile = [1, -1].map((sense): Segment => ({ face, from: [centre[0] + sense * radius, centre[1]], centre }));
    if (!(radius > RESOLUTION)) throw invalidProfile(`${face} has no diameter`);
    return { profile, open: loop.open ? [face] : [] };
  }
  // The entry of the first point describes the segment that closes the loop, so that segment is the last wall.
  const walls = loop.map((start, index) => {
    const { to: end, radius, via, name, open } = item(loop, (index + 1) % loop.length);
    const [face, from, to] = [name ?? `${prefix}wall${index + 1}`, point(start.to), point(end)];
    if (via)
      return {
        open,
        segment: {
          face,
          from,
          centre: centreVia(from, point(via), to, face),
          clockwise: orient2d(from, point(via), to) < 0,
        },
      };
    if (radius === undefined) return { open, segment: { face, from } };
    return {
      open,
      segment: { face, from, centre: centreBy(from, to, length(radius), face), clockwise: length(radius) < 0 },
    };
  });
  const segments = walls.map(({ segment }): Segment => segment);
  const error = profileError(segments);
  if (error) throw invalidProfile(error);
  return {
    profile: anticlockwise(segments),
    open: walls.filter(({ open }) => open).map(({ segment }) => segment.face),
    optional: segments.filter((_, index) => item(loop, (index + 1) % loop.length).optional).map(({ face }) => face),
  };
}

export function solveSketch(context: SolveContext): Sketch {
  const { feature, class: cls } = context;
  const stated = cls.profile ?? feature.profile;
  if (!stated) throw new Unplaceable("dimension", "It has no profile.", { keys: ["profile"] });
  const length = (value: Value): number =>
    cls.profile ? context.evaluateOwn(value, "profile") : context.evaluate(value, "profile", "length");
  const { profile: outline, open, optional = [] } = readLoop(stated.outline, "", length);
  const islands = stated.islands.map((island, index) => readLoop(island, `island${index + 1}-`, length));
  if (cls.openWalls === "none" && open.length > 0)
    throw invalidProfile(`a ${cls.name} has no open wall, but ${open[0]} is marked open`);
  if (cls.openWalls === "some" && open.length === 0)
    throw invalidProfile(`a ${cls.name} needs an open wall, so mark one as "open"`);
  const outer = cls.openWalls === "all" ? outline.map(({ face }) => face) : open;
  const attachments = wallAttachmentsOf(stated.outline);
  const [closed] = [...attachments.keys()].filter((face) => !outer.includes(face));
  if (closed) throw invalidProfile(`${closed} is attached, but is not open`);
  return {
    outline: withWallsAttached(context, outline, attachments),
    islands: islands.map(({ profile }) => profile),
    open: [...outer, ...islands.flatMap((island) => island.open)],
    ...(optional.length > 0 && { optional }),
  };
}

export function wallsOf(
  placement: Placement,
  solid: (segment: Segment, index: number, loop: Profile) => boolean = () => true,
): Wall[] {
  const { outline, islands, open, optional } = sketchOf(placement);
  const names = [outline, ...islands]
    .flatMap((loop) => loop.filter((segment, index) => solid(segment, index, loop)))
    .map(({ face }) => face);
  return [...new Set(names)].map((name) => ({
    name,
    open: open.includes(name),
    ...(optional?.includes(name) && { optional: true }),
  }));
}

export function outlineWithoutIslands(placement: Placement, solidOf: (profile: Profile) => Primitive): Extent {
  const { outline, islands } = sketchOf(placement);
  return {
    primitives: [outline, ...islands].map(solidOf),
    terms: [{ inside: [0], outside: islands.map((_, index) => index + 1) }],
  };
}
