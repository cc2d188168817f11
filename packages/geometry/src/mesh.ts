// Imported solids: closed meshes whose faces know their true surfaces.
//
// A feature on one of those surfaces has other facets than the mesh. So curved faces are moved outward until they clear
// every facet that a feature could have there. A cut then takes one thin layer off the mesh, and leaves no slivers.

import { directionToWorld, type Frame, frameOf, isMirrored, toWorld } from "./frame.ts";
import { distinct, getOrCreate, item, sum } from "./lists.ts";
import { areaOf, areaVector, centreOf } from "./polygon.ts";
import type { Facet, Polyhedron } from "./polyhedron.ts";
import { facetCount } from "./profile.ts";
import { axisOrNormalOf, type Face, normalAt, plane, type Surface, signedDistance } from "./surface.ts";
import { CHORD_TOLERANCE, RESOLUTION } from "./tolerances.ts";
import {
  add,
  along,
  between,
  dot,
  norm,
  parallel,
  perpendicular,
  scale,
  stepAlong,
  unit,
  type Vec3,
} from "./vector.ts";

export type Triangle = readonly [number, number, number];

export interface MeshSolid {
  readonly id: string;
  readonly points: readonly Vec3[];
  /** Surfaces face outward, and triangles are anticlockwise from there. */
  readonly faces: readonly { readonly surface: Surface; readonly triangles: readonly Triangle[] }[];
}

/** An imported solid, placed in a frame. */
export type Mesh = { readonly kind: "mesh"; readonly frame: Frame; readonly solid: MeshSolid };

/** A corner moves at most this many times as far as its faces do, however sharp it is. */
const MAX_CORNER_TRAVEL = 4;
/** The same for the step by which the kernel shrinks and grows a mesh. That step is tiny, so it may be magnified more. */
const MAX_UNIT_STEP = 100;
/** Two faces whose normals have a greater cosine at a point are tangent there (within 2.5°). */
const TANGENT = 0.999;
/** A shorter normal is degenerate, as at the apex of a cone. */
const MIN_UNIT_LENGTH = 0.999;
/** Normals whose cosine is this near to 1 count once, so that many tangent faces do not outweigh one other. */
const SAME_NORMAL = 1e-6;
/** A flat face weighs this much against a curved one, which holds it in place. */
const FLAT_WEIGHT = 1e6;
/** Damping for `stepAlong`, small beside a weight of 1. Offsets take more, since the normals of a mesh are noisy. */
const DAMPING = { offset: 1e-3, unitStep: 1e-6 };
/** A blend moves out by this many times its sag, and by at most this many chord tolerances. */
const BLEND_OFFSET = 3;
/** A corner that moves farther than this beyond its face's own offset is a sharp one, and takes little of the face along. */
const MAX_EXTRA_OFFSET = 3 * CHORD_TOLERANCE;

/** The most that a feature's facets can lie inside a surface's circles. */
function sagOf(surface: Surface): number {
  const sag = (radius: number): number => radius * (1 - Math.cos(Math.PI / facetCount(radius)));
  if (surface.kind === "cylinder") return sag(surface.radius);
  if (surface.kind === "torus") return sag(surface.radius + surface.minorRadius) + sag(surface.minorRadius);
  return surface.kind === "cone" ? CHORD_TOLERANCE : 0;
}

/** How far a face must move outward, and how far its triangles then lie from its surface or a feature's facets. */
function offsetAndDeviationOf(
  { surface, triangles }: MeshSolid["faces"][number],
  points: readonly Vec3[],
  rounding: boolean,
): [number, number] {
  if (surface.kind === "free") return [0, RESOLUTION];
  let [low, high] = [0, 0];
  for (const triangle of triangles) {
    const corners = triangle.map((index) => item(points, index));
    for (const probe of [centreOf(corners), ...corners.map((each, i) => between(each, item(corners, (i + 1) % 3)))]) {
      const height = signedDistance(surface, probe);
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
  }
  if (surface.kind === "plane") return [0, high - low + RESOLUTION];
  const sag = sagOf(surface);
  // A blend starts on a flat face, which does not move. Its first facets clear the surface only if they start along
  // that face.
  const blendOffset =
    Math.min(-BLEND_OFFSET * low, BLEND_OFFSET * CHORD_TOLERANCE) + (surface.kind === "torus" ? sag / 2 : 0);
  const offset =
    -low + RESOLUTION + (surface.convex ? (rounding ? blendOffset : surface.kind === "torus" ? sag / 2 : 0) : sag);
  return [offset, offset + high + sag + RESOLUTION];
}

const offsetCache = new WeakMap<MeshSolid, [offset: number, deviation: number][]>();

function offsetsAndDeviationsOf(solid: MeshSolid): [number, number][] {
  return getOrCreate(offsetCache, solid, () => {
    const isFlat = ({ face }: { face: number }): boolean => item(solid.faces, face).surface.kind === "plane";
    const rounding = new Set(
      normalsAround(solid).flatMap((around) =>
        around
          .filter(({ normal }) => around.some((other) => isFlat(other) && dot(normal, other.normal) > TANGENT))
          .map(({ face }) => face),
      ),
    );
    return solid.faces.map((face, index) => offsetAndDeviationOf(face, solid.points, rounding.has(index)));
  });
}

function placed(surface: Surface, frame: Frame): Surface {
  const point = toWorld(frame, surface.point);
  if (surface.kind === "plane") return plane(point, directionToWorld(frame, surface.normal));
  return surface.kind === "free"
    ? { ...surface, point }
    : { ...surface, point, axis: directionToWorld(frame, surface.axis) };
}

const deviationCache = new WeakMap<MeshSolid, number[]>();

/** A face that shares its corners with one that has a greater offset is moved as far as that one. */
const deviationsOf = (solid: MeshSolid): number[] =>
  getOrCreate(deviationCache, solid, () => {
    const around = normalsAround(solid);
    const deviations = offsetsAndDeviationsOf(solid).map(([, deviation]) => deviation);
    for (const normals of around) {
      const step = cornerOffsetOf(solid, normals);
      for (const { face, normal } of normals) {
        const [offset, deviation] = item(offsetsAndDeviationsOf(solid), face);
        if (offset > 0)
          deviations[face] = Math.max(
            item(deviations, face),
            deviation + Math.min(dot(step, normal) - offset, MAX_EXTRA_OFFSET),
          );
      }
    }
    return deviations;
  });

export const meshFaces = ({ frame, solid }: Mesh): Face[] =>
  solid.faces.map(({ surface }, index) => ({
    name: `face${index + 1}`,
    surface: placed(surface, frame),
    deviation: item(deviationsOf(solid), index),
  }));

const limited = (step: Vec3, most: number): Vec3 => (norm(step) > most ? scale(step, most / norm(step)) : step);

/** At each point, the normal of each face that has it. */
function normalsAround({ points, faces }: MeshSolid): { face: number; normal: Vec3 }[][] {
  const around = points.map((): { face: number; normal: Vec3 }[] => []);
  for (const [face, { surface, triangles }] of faces.entries()) {
    const areas = new Map<number, Vec3>();
    for (const triangle of triangles) {
      const area = areaVector(triangle.map((index) => item(points, index)));
      for (const index of triangle) areas.set(index, add(areas.get(index) ?? [0, 0, 0], area));
    }
    for (const [index, area] of areas) {
      const normal = normalAt(surface, item(points, index), area);
      // At the apex of a cone the surface has no normal of its own.
      const valid = [normal, area].find((each) => norm(each) > (each === normal ? MIN_UNIT_LENGTH : 0));
      if (valid) item(around, index).push({ face, normal: unit(valid) });
    }
  }
  return around;
}

/** Flat faces stay where they are, and curved ones move as nearly as they can by their own amounts. */
function cornerOffsetOf(solid: MeshSolid, around: readonly { face: number; normal: Vec3 }[]): Vec3 {
  const targets = around.map(({ face, normal }) => ({ normal, by: item(offsetsAndDeviationsOf(solid), face)[0] }));
  const most = Math.max(0, ...targets.map(({ by }) => by));
  if (most === 0) return [0, 0, 0];
  const weighted = targets.map((target, index) => {
    const flat = item(solid.faces, item(around, index).face).surface.kind === "plane";
    return { ...target, weight: flat ? FLAT_WEIGHT : target.by > 0 ? 1 : 0 };
  });
  return limited(stepAlong(weighted, DAMPING.offset), MAX_CORNER_TRAVEL * most);
}

export function facetMesh(mesh: Mesh): Polyhedron {
  const { frame, solid } = mesh;
  const around = normalsAround(solid);
  const points = solid.points.map((point, index) =>
    toWorld(frame, along(point, cornerOffsetOf(solid, item(around, index)), 1)),
  );
  const steps = around.map((normals) => {
    const apart = distinct(normals, (a, b) => dot(a.normal, b.normal) > 1 - SAME_NORMAL);
    const targets = apart.map(({ normal }) => ({ normal, by: 1, weight: 1 }));
    return directionToWorld(frame, limited(stepAlong(targets, DAMPING.unitStep), MAX_UNIT_STEP));
  });
  const faces = meshFaces(mesh);
  const mirrored = isMirrored(frame);
  const facets = faces.flatMap((face, index): Facet[] => {
    const triangles = item(solid.faces, index).triangles.map((each) => (mirrored ? each.toReversed() : each));
    const { surface } = face;
    if (surface.kind === "plane") return [{ face, plane: surface, loops: [], triangles }];
    return triangles.map((triangle) => {
      const corners = triangle.map((corner) => item(points, corner));
      const area = areaVector(corners);
      const normal = norm(area) > 0 ? unit(area) : normalAt(surface, item(corners, 0), frame.axes[2]);
      return { face, plane: plane(item(corners, 0), normal), loops: [], triangles: [triangle] };
    });
  });
  return { frame, points, faces, facets, steps };
}

/** An imported solid with its points as they are stored. `facetMesh` moves them outward, to clear a feature's facets. */
export const asStored = (mesh: Mesh): Polyhedron => ({
  ...facetMesh(mesh),
  points: mesh.solid.points.map((point) => toWorld(mesh.frame, point)),
});

/** The solid's own axes: the direction that has most of its faces' area, and the best one square to that. */
export function partFrameOf(mesh: Mesh): Frame {
  const { points, faces } = mesh.solid;
  const lines: { direction: Vec3; area: number }[] = [];
  for (const { surface, triangles } of faces) {
    const direction = axisOrNormalOf(placed(surface, mesh.frame));
    if (!direction) continue;
    const area = sum(triangles, (triangle) => areaOf(triangle.map((index) => item(points, index))));
    const line = lines.find((each) => parallel(each.direction, direction));
    if (line) line.area += area;
    else lines.push({ direction, area });
  }
  const [z, ...others] = lines.sort((a, b) => b.area - a.area).map(({ direction }) => direction);
  return z
    ? frameOf(
        mesh.frame.origin,
        z,
        others.find((x) => perpendicular(x, z)),
      )
    : mesh.frame;
}
