// Turns primitives into polyhedra. A circle's corners follow from its axis line, its radius and the part's grain
// alone, so one hole has the same facets in every view, and equal holes that cross meet corner to corner.
import { type Frame, toWorld } from "./frame.ts";
import { item } from "./lists.ts";
import { areaVector } from "./polygon.ts";
import {
  anglesOf,
  endOf,
  type Face,
  facesOf,
  type Primitive,
  type Prism,
  type Revolution,
  radiusOf,
  type Vec2,
} from "./primitive.ts";
import { type Plane, plane } from "./surface.ts";
import { ANGLE_TOLERANCE, CHORD_TOLERANCE, RESOLUTION } from "./tolerances.ts";
import { dot, unit, type Vec3 } from "./vector.ts";

export interface Facet {
  readonly face: Face;
  readonly plane: Plane;
  /** Indices of points, anticlockwise from outside. */
  readonly corners: readonly number[];
}

/** A convex polyhedron, inscribed in the primitive that it stands for. */
export interface Polyhedron {
  readonly frame: Frame;
  readonly points: readonly Vec3[];
  readonly faces: readonly Face[];
  readonly facets: readonly Facet[];
}

/** A power of two, so that a circle has corners on the grain's axes and shares them with concentric ones. */
export function facetCount(radius: number): number {
  let count = 32;
  while (radius * (1 - Math.cos(Math.PI / count)) > CHORD_TOLERANCE) count *= 2;
  return count;
}

/** The angle, in `frame`, of one corner of every circle about its z. */
function phaseOf({ axes: [x, y, z] }: Frame, grain: Frame): number {
  const tilt = (axis: Vec3): number => Math.abs(dot(axis, z));
  const flattest = grain.axes.reduce((best, axis) => (tilt(axis) < tilt(best) - ANGLE_TOLERANCE ? axis : best));
  return Math.atan2(dot(flattest, y), dot(flattest, x));
}

interface Mesh {
  points: Vec3[];
  facets: { face: number; corners: number[] }[];
}

function arcCorners(from: Vec2, to: Vec2, centre: Vec2, phase: number): Vec2[] {
  const radius = radiusOf(from, centre);
  const step = (2 * Math.PI) / facetCount(radius);
  const { start, sweep } = anglesOf(from, to, centre);
  const margin = Math.min(step / 2, RESOLUTION / radius);
  const corners = [from];
  for (let k = Math.ceil((start + margin - phase) / step); phase + k * step < start + sweep - margin; k++)
    corners.push([centre[0] + radius * Math.cos(phase + k * step), centre[1] + radius * Math.sin(phase + k * step)]);
  return corners;
}

function sweep(prism: Prism, phase: number): Mesh {
  const outline = prism.profile.flatMap(({ from, centre }, face) =>
    (centre ? arcCorners(from, endOf(prism, face), centre, phase) : [from]).map((corner) => ({ corner, face })),
  );
  const count = outline.length;
  const ring = outline.map((_, i) => i);
  return {
    points: [prism.bottom, prism.top].flatMap((z) => outline.map(({ corner }): Vec3 => [...corner, z])),
    facets: [
      ...outline.map(({ face }, i) => ({ face, corners: [i, (i + 1) % count, count + ((i + 1) % count), count + i] })),
      { face: prism.profile.length, corners: ring.toReversed() },
      { face: prism.profile.length + 1, corners: ring.map((i) => count + i) },
    ],
  };
}

function turn(revolution: Revolution, phase: number): Mesh {
  const count = facetCount(Math.max(...revolution.profile.map(({ from }) => from[0])));
  const angles = Array.from({ length: count }, (_, k) => phase + (2 * Math.PI * k) / count);
  const mesh: Mesh = { points: [], facets: [] };
  const rings = new Map<Vec2, number[]>();
  const ringAt = (station: Vec2): number[] => {
    const [radius, z] = station;
    const corner = (angle: number): number =>
      mesh.points.push([radius * Math.cos(angle), radius * Math.sin(angle), z]) - 1;
    const ring = rings.get(station) ?? (radius === 0 ? new Array<number>(count).fill(corner(0)) : angles.map(corner));
    rings.set(station, ring);
    return ring;
  };
  for (const [face, { from }] of revolution.profile.entries()) {
    const to = endOf(revolution, face);
    if (from[1] === to[1]) {
      mesh.facets.push({ face, corners: from[0] === 0 ? ringAt(to).toReversed() : ringAt(from) });
      continue;
    }
    const [below, above] = [ringAt(from), ringAt(to)];
    for (let k = 0; k < count; k++) {
      const next = (k + 1) % count;
      const corners = new Set([item(below, k), item(below, next), item(above, next), item(above, k)]);
      mesh.facets.push({ face, corners: [...corners] });
    }
  }
  return mesh;
}

/** `grain` gives the part's own axes. */
export function facet(primitive: Primitive, grain: Frame): Polyhedron {
  const { frame } = primitive;
  const phase = phaseOf(frame, grain);
  const mesh = primitive.kind === "prism" ? sweep(primitive, phase) : turn(primitive, phase);
  const points = mesh.points.map((point) => toWorld(frame, point));
  const faces = facesOf(primitive);
  const facets = mesh.facets.map(({ face: index, corners }) => {
    const face = item(faces, index);
    const polygon = corners.map((corner) => item(points, corner));
    const normal = face.surface.kind === "plane" ? face.surface.normal : unit(areaVector(polygon));
    return { face, corners, plane: plane(item(polygon, 0), normal) };
  });
  return { frame, points, faces, facets };
}
