// The product's boundary with its blends taken off. The supports of each blend are extended until they meet.
import {
  add,
  along,
  areaVector,
  CHORD_TOLERANCE,
  centreOf,
  clipTo,
  coincide,
  distance,
  distinct,
  dot,
  flip,
  getOrCreate,
  item,
  lookUp,
  normalAt,
  type Polygon,
  prismPlanes,
  RESOLUTION,
  type Surface,
  signedDistance,
  stepAlong,
  TOLERANCE,
  toWorld,
  type Vec3,
  widerThan,
} from "@manyview/geometry";
import { type BlendFace, type Blends, reachOf, sharpPointBeside } from "./blend-faces.ts";
import type { Boundary, WallEdge } from "./boundary.ts";
import type { Wall } from "./walls.ts";

/** Newton's method needs few steps to reach the point where some surfaces meet. */
const STEPS = 8;

/** It keeps the steps finite where surfaces are tangent. */
const DAMPING = 1e-9;

/** A corner moves at most this many times the size of its blend. Surfaces that meet farther off meet by chance. */
const MAX_TRAVEL = 6;

function meetingOf(surfaces: readonly Surface[], start: Vec3): Vec3 | undefined {
  let point = start;
  for (let step = 0; step < STEPS; step++) {
    const at = point;
    const targets = surfaces.map((each) => ({ normal: normalAt(each, at), by: -signedDistance(each, at), weight: 1 }));
    if (targets.every(({ by }) => Math.abs(by) < TOLERANCE / 2)) return point;
    point = add(point, stepAlong(targets, DAMPING));
  }
  return undefined;
}

/** What is left of a convex polygon beside a triangle in its plane, in convex parts. */
function without(polygon: Polygon, triangle: Polygon, normal: Vec3): Polygon[] {
  const sides = prismPlanes(triangle, normal);
  if (!widerThan(clipTo(polygon, sides), TOLERANCE)) return [polygon];
  return sides
    .map((side, index) => clipTo(polygon, [...sides.slice(0, index), flip(side)]))
    .filter((part) => widerThan(part, TOLERANCE));
}

function sharpEdgeOf({ path: { frame, turned }, corner, convex }: BlendFace, other: Wall): WallEdge {
  const axis = frame.axes[2];
  const curve = turned
    ? { point: along(frame.origin, axis, corner[1]), axis, radius: corner[0] }
    : { point: toWorld(frame, [...corner, 0]), axis };
  return { other, turn: convex ? "convex" : "concave", edgeCurves: [curve], segments: [] };
}

export function sharpBoundaryOf(boundary: Boundary, { faces, corners }: Blends): Boundary {
  if (faces.length === 0) return boundary;
  const blends = new Map(faces.map((face) => [face.wall, face]));
  const removed = new Set([...blends.keys(), ...corners]);
  /** The walls that take the place of one. */
  const successorsOf = (wall: Wall): readonly Wall[] => {
    if (!removed.has(wall)) return [wall];
    const around = blends.has(wall) ? [wall] : boundary.edgesOf(wall).map(({ other }) => other);
    return around.flatMap((each) => blends.get(each)?.supports.flat() ?? []);
  };
  const sharpened = (face: BlendFace, point: Vec3): Vec3 => {
    const onEdge = sharpPointBeside(face, point);
    const surfaces = boundary
      .wallsAt(point, CHORD_TOLERANCE)
      .filter((wall) => removed.has(wall) || wall.surface.kind === "plane" || !face.path.turned)
      .flatMap(successorsOf)
      .map(({ surface }) => surface);
    const met = meetingOf(
      distinct(
        surfaces.filter(({ kind }) => kind !== "free"),
        coincide,
      ),
      onEdge,
    );
    return met && distance(met, point) < MAX_TRAVEL * reachOf(face) ? met : onEdge;
  };

  const outlines = new Map(boundary.all.map((wall) => [wall, [...wall.outlines]]));
  const sharpEdges = new Map<Wall, WallEdge[]>();
  for (const face of faces) {
    for (const [side, walls] of face.supports.entries())
      for (const wall of walls)
        getOrCreate(sharpEdges, wall, () => []).push(
          ...item(face.supports, 1 - side).map((other) => sharpEdgeOf(face, other)),
        );
    const moved = new Map<Vec3, Vec3>();

    for (const { other, segments } of boundary.edgesOf(face.wall)) {
      const { surface, error } = other;
      if (removed.has(other) || surface.kind === "free") continue;

      // A corner that slid along a round face would stretch its facets.
      const sharp = (point: Vec3): Vec3 =>
        surface.kind === "plane"
          ? getOrCreate(moved, point, () => sharpened(face, point))
          : sharpPointBeside(face, point);
      const triangles = segments
        .flatMap(({ from, to }) => [
          [from, to, sharp(to)],
          [from, sharp(to), sharp(from)],
        ])
        .filter(
          (each) =>
            widerThan(each, TOLERANCE) &&
            each.every((corner) => Math.abs(signedDistance(surface, corner)) < error + RESOLUTION),
        );
      // A face on which the blend ends may lose the section of the blend, where all others gain.
      for (const triangle of triangles)
        if (dot(areaVector(triangle), normalAt(surface, centreOf(triangle))) > 0)
          lookUp(outlines, other).push(triangle);
        else if (surface.kind === "plane")
          outlines.set(
            other,
            lookUp(outlines, other).flatMap((polygon) => without(polygon, triangle, surface.normal)),
          );
    }
  }
  const kept = boundary.all.filter((wall) => !removed.has(wall) && lookUp(outlines, wall).length > 0);
  return boundary.replacing(
    new Map(kept.map((wall) => [wall, { ...wall, outlines: lookUp(outlines, wall) }])),
    boundary.limits,
    (wall) => [...boundary.edgesOf(wall), ...(sharpEdges.get(wall) ?? [])],
  );
}
