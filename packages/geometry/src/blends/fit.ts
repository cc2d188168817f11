// Whether blends fit on their faces. Each is judged by the two lines along which it meets them.

import { footOn, outwardAt } from "../curve.ts";
import { along2d, direction2d, distance2d, dot2d, type Vec2 } from "../profile.ts";
import { coincide, type Surface } from "../surface.ts";
import { ROUNDING_ERROR } from "../tolerances.ts";
import type { Vec3 } from "../vector.ts";
import { ON_SURFACE } from "./bounded-face.ts";
import type { EdgeBlend } from "./edge-blend.ts";
import { ENDS, type End } from "./edges.ts";
import type { BlendEnd } from "./ends.ts";
import type { ExactSolid } from "./exact-solid.ts";
import { parameterOn, pointOn, type Range, speedOn } from "./path.ts";
import { senseOf } from "./section.ts";

export interface EndedBlend extends EdgeBlend {
  readonly ends: readonly [BlendEnd, BlendEnd];
}

/** A line is tested in at least this many places, since neighbouring blends may cover any part of it. */
const MIN_STATIONS = 3;

/** Whether a blend has taken the place of a point of a face. */
function covers({ edge, curve, ends }: EndedBlend, face: Surface, point: Vec3): boolean {
  const side = ENDS.find((each) => coincide(edge.sides[each].surface, face));
  if (side === undefined) return false;
  const { path, corner, range } = edge;
  const place = path.flatten(point);
  const share = distance2d(place, corner) / distance2d(curve.contacts[side], corner);
  if (share >= 1 || dot2d(direction2d(corner, place), edge.sides[side].leg) <= 0) return false;
  const at = parameterOn(path, point, (range[0] + range[1]) / 2);
  const limit = (end: End): number => range[end] + share * (ends[end].contacts[side] - range[end]);
  return at > limit(0) && at < limit(1);
}

/**
 * A cut must not run under material, and an addition must not hang in the air. Either may cross a gap in its face, or
 * run into another blend, but somewhere it must meet the face itself.
 */
function fitsOn(solid: ExactSolid, blend: EndedBlend, side: End, all: readonly EndedBlend[]): boolean {
  const { edge, curve, ends, around } = blend;
  const { path, corner, clearance, convex } = edge;
  const { surface, curve: line } = edge.sides[side];
  const range: Range = [ends[0].contacts[side], ends[1].contacts[side]];
  // A blend may use up the whole face, so the test is made just short of its contact.
  const contact = footOn(line, along2d(curve.contacts[side], direction2d(curve.contacts[side], corner), clearance));
  const length = (range[1] - range[0]) * speedOn(path, curve.contacts[side]);
  if (length < -ROUNDING_ERROR) return false;
  // The wall of a blend that runs round another is not in the solid.
  if (around || length < 4 * ON_SURFACE) return true;
  const [inner, outer] = [1, -1].map((sense) =>
    along2d(contact, outwardAt(line, contact), sense * senseOf(edge, side) * clearance),
  );
  const step = (range[1] - range[0]) / MIN_STATIONS;
  const stations = solid
    .split(path, contact, range, [surface])
    .filter(([low, high]) => (high - low) * speedOn(path, contact) > 2 * clearance + ON_SURFACE)
    .flatMap(([low, high]) => {
      const count = Math.ceil((high - low) / step);
      return Array.from({ length: count }, (_, i) => low + ((i + 1 / 2) * (high - low)) / count);
    });
  const isLikeBlend = (at: number, point: Vec2 = contact): boolean =>
    solid.isMaterial(pointOn(path, at, point)) === convex;
  const isFree = (at: number): boolean =>
    !all.some((other) => other !== blend && covers(other, surface, pointOn(path, at, contact)));
  return !stations.some((at) => isLikeBlend(at, outer)) && stations.some((at) => isLikeBlend(at, inner) && isFree(at));
}

export const blendsFit = (solid: ExactSolid, blends: readonly EndedBlend[]): boolean =>
  blends.every((blend) => ENDS.every((side) => fitsOn(solid, blend, side, blends)));
