// An edge, named by the two faces that meet in it. Seen in a section square to it, it is a corner between two lines.

import {
  along,
  CHORD_TOLERANCE,
  coaxial,
  cross,
  directionToWorld,
  dot,
  type Frame,
  facet,
  facetCount,
  frameOf,
  heightAbove,
  isRevolved,
  item,
  maxBy,
  normalAngle,
  normalAt,
  type Plane,
  parallel,
  RESOLUTION,
  type Revolved,
  reject,
  type Sector,
  type Surface,
  signedDistance,
  TURN,
  toLocal,
  toWorld,
  unit,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type Feature, splitFaceReference } from "@manyview/part";
import type { Nature, PlacedFeatures, SolveContext } from "../../feature-class.ts";
import { extentAt } from "../../placement.ts";
import type { ShapeName } from "../../shape-names.ts";
import { ownersOf, Unplaceable } from "../../unplaceable.ts";
import { namesAllWalls, namesEveryInstance } from "./named-edges.ts";

/** How a section is swept: along the frame's z between two levels, or about it. */
export type Sweep =
  | { readonly kind: "prism"; readonly bottom: number; readonly top: number }
  | { readonly kind: "revolution"; readonly sector?: Sector };

export interface Edge {
  readonly frame: Frame;
  readonly sweep: Sweep;
  readonly convex: boolean;
  /** In the section: the corner, and the direction of each face from it. */
  readonly corner: Vec2;
  readonly directions: readonly [Vec2, Vec2];
}

interface EdgeFace {
  readonly surface: Surface;
  readonly nature: Nature;
  /** The corners of the whole face, as its feature has it. */
  readonly points: readonly Vec3[];
}

function edgeFaceOf(context: SolveContext, reference: string): EdgeFace {
  const { feature, face } = splitFaceReference(reference);
  const placement = context.placementOf(feature);
  const points = extentAt(placement)
    .primitives.map((primitive) => facet(primitive, WORLD))
    .flatMap(({ facets, points: all }) =>
      facets
        .filter((each) => each.face.name === face)
        .flatMap(({ loops, triangles = loops }) => triangles.flat().map((index) => item(all, index))),
    );
  return { surface: context.face(reference), nature: placement.class.nature, points };
}

/** A straight edge runs as far as both faces do. */
function straight(
  a: EdgeFace & { surface: Plane },
  b: EdgeFace & { surface: Plane },
): { frame: Frame; sweep: Sweep } | undefined {
  if (parallel(a.surface.normal, b.surface.normal)) return undefined;
  const inA = reject(b.surface.normal, a.surface.normal);
  const origin = along(a.surface.point, inA, -heightAbove(b.surface, a.surface.point) / dot(inA, b.surface.normal));
  const frame = frameOf(origin, cross(a.surface.normal, b.surface.normal), a.surface.normal);
  const levels = [
    [a, b],
    [b, a],
  ].map((pair) => {
    const { points } = item(pair, 0);
    const onEdge = points.filter((point) => Math.abs(heightAbove(item(pair, 1).surface, point)) < RESOLUTION);
    return (onEdge.length > 1 ? onEdge : points).map((point) => toLocal(frame, point)[2]);
  });
  const [bottom, top] = [
    Math.max(...levels.map((each) => Math.min(...each))),
    Math.min(...levels.map((each) => Math.max(...each))),
  ];
  return top - bottom > RESOLUTION ? { frame, sweep: { kind: "prism", bottom, top } } : undefined;
}

/** A little more than the angle of the coarsest facet. A wider gap between corners is where a face ends. */
const MAX_FACET_ANGLE = (1.01 * TURN) / facetCount(0);

/** Faces that meet at an angle with a smaller sine are tangent, and have no edge to blend. */
const MIN_EDGE_SINE = 1e-3;

/** The sector that a curved face covers, unless it goes right round. */
function sectorOf(frame: Frame, { points }: EdgeFace): Sector | undefined {
  const rim = points.map((point) => toLocal(frame, point)).filter(([x, y]) => Math.hypot(x, y) > RESOLUTION);
  const angles = rim.map(([x, y]) => normalAngle(Math.atan2(y, x))).sort((p, q) => p - q);
  const gaps = angles.map((angle, i) => ({
    start: angle,
    gap: angle - (angles[i - 1] ?? item(angles, angles.length - 1) - TURN),
  }));
  const widest = maxBy(gaps, ({ gap }) => gap);
  return widest && widest.gap > MAX_FACET_ANGLE ? { start: widest.start, sweep: TURN - widest.gap } : undefined;
}

function circular(
  round: EdgeFace & { surface: Revolved },
  other: EdgeFace,
): { frame: Frame; sweep: Sweep } | undefined {
  const { surface } = other;
  const fits =
    surface.kind === "plane"
      ? parallel(surface.normal, round.surface.axis)
      : isRevolved(surface) && coaxial(surface, round.surface);
  if (!fits || surface.kind === "torus" || round.surface.kind === "torus") return undefined;
  const frame = frameOf(round.surface.point, round.surface.axis);
  const sector = sectorOf(frame, round);
  return { frame, sweep: { kind: "revolution", ...(sector && { sector }) } };
}

const isFlat = (edgeFace: EdgeFace): edgeFace is EdgeFace & { surface: Plane } => edgeFace.surface.kind === "plane";
const isRound = (edgeFace: EdgeFace): edgeFace is EdgeFace & { surface: Revolved } => isRevolved(edgeFace.surface);

/** 1 if a face lies in front of the other's surface, -1 if behind it, 0 if it runs through, and NaN if it stops short. */
function sideOf({ points }: EdgeFace, { surface }: EdgeFace): number {
  const heights = points.map((point) => signedDistance(surface, point));
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  // A flat face may cross a round one between its corners.
  if (surface.kind !== "plane" && (low > CHORD_TOLERANCE || high < -CHORD_TOLERANCE || high - low > CHORD_TOLERANCE))
    return 0;
  if (low > RESOLUTION || high < -RESOLUTION) return Number.NaN;
  return Number(high > CHORD_TOLERANCE) - Number(low < -CHORD_TOLERANCE);
}

/** Stored parts have single edges on these shapes, so there they keep their square ends. */
const SQUARE_ENDED: readonly ShapeName[] = [
  "box",
  "cylinder",
  "counterbore",
  "countersink",
  "vee",
  "trough",
  "chamfer",
  "fillet",
  "profile",
  "turned",
  "freeform",
  "imported",
];

/** Whether a feature's `edge` lies between two plain faces. It then ends square, where either face ends. */
export function isSingleEdge(
  { edge = [], edges, after }: Pick<Feature, "edges" | "after"> & { edge?: readonly string[] },
  surroundings: PlacedFeatures,
): boolean {
  const isPlainFace = (reference: string): boolean => {
    if (namesEveryInstance(reference)) return false;
    const { feature, face } = splitFaceReference(reference);
    const placement = surroundings.placement(feature);
    const { family, parameters, source } = placement.class.shape;
    const refined = parameters.some(({ name, refines }) => refines && placement.params[name]);
    const mitred = source === "edge" && "terms" in (placement.geometry ?? {});
    return SQUARE_ENDED.includes(family) && !refined && !mitred && !namesAllWalls(placement, face);
  };
  return !edges && !after && edge.every(isPlainFace);
}

export function edgeOf(context: SolveContext): Edge {
  const names = context.feature.edge;
  if (!names)
    throw new Unplaceable("dimension", "It has no edge. Name the two faces that meet in the edge.", { keys: ["edge"] });
  const [a, b] = [edgeFaceOf(context, names[0]), edgeFaceOf(context, names[1])];
  const path =
    isFlat(a) && isFlat(b) ? straight(a, b) : isRound(a) ? circular(a, b) : isRound(b) ? circular(b, a) : undefined;
  const side = sideOf(a, b) + sideOf(b, a);
  const absent = (): Unplaceable =>
    new Unplaceable(
      "missing-reference",
      `The faces ${names[0]} and ${names[1]} do not meet in a straight or circular edge.`,
      {
        causes: ownersOf(...names),
        keys: ["edge"],
      },
    );
  if (!path || Number.isNaN(side)) throw absent();

  // In the section both surfaces are lines, so a normal and a distance at any one point give each of them.
  const { frame, sweep } = path;
  const [u, v]: [Vec3, Vec3] = [[1, 0, 0], sweep.kind === "prism" ? [0, 1, 0] : [0, 0, 1]];
  const probe = toWorld(frame, u);
  const [p, q] = [a, b].map(({ surface }) => {
    const normal = unit(normalAt(surface, probe));
    const [nu, nv] = [dot(normal, directionToWorld(frame, u)), dot(normal, directionToWorld(frame, v))];
    return { nu, nv, level: nu - signedDistance(surface, probe) };
  });
  const determinant = p && q ? p.nu * q.nv - p.nv * q.nu : 0;
  if (!p || !q || Math.abs(determinant) < MIN_EDGE_SINE) throw absent();
  // Where each face runs on through the other, a cut leaves a convex edge and an addition a concave one.
  const convex = side === 0 ? a.nature === "subtractive" || b.nature === "subtractive" : side < 0;
  const sense = Math.sign(determinant) * (convex ? 1 : -1);
  return {
    ...path,
    convex,
    corner: [(p.level * q.nv - q.level * p.nv) / determinant, (q.level * p.nu - p.level * q.nu) / determinant],
    directions: [
      [sense * p.nv, -sense * p.nu],
      [-sense * q.nv, sense * q.nu],
    ],
  };
}
