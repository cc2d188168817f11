// Turns primitives into polyhedra. The corners of a circle depend only on its axis, its radius and the part frame. So
// one hole has the same facets in every view, and equal holes that cross meet corner to corner.

import { type Frame, isMirrored, toWorld } from "./frame.ts";
import { item, lookUp } from "./lists.ts";
import { facetMesh } from "./mesh.ts";
import { areaVector } from "./polygon.ts";
import type { Polyhedron } from "./polyhedron.ts";
import { endsOf, levelsOf, onAxis, type Primitive, type Prism, type Revolution, sidesOf } from "./primitive.ts";
import {
  arcOf,
  cornerAngles,
  endOf,
  normalAngle,
  type Profile,
  pointOnCircle,
  polygonOf,
  TURN,
  type Vec2,
} from "./profile.ts";
import { type Face, plane } from "./surface.ts";
import { ANGLE_TOLERANCE } from "./tolerances.ts";
import { dot, unit, type Vec3 } from "./vector.ts";

/** The angle, in `frame`, of one corner of every circle about its z. */
function phaseOf({ axes: [x, y, z] }: Frame, partFrame: Frame): number {
  const tilt = (axis: Vec3): number => Math.abs(dot(axis, z));
  const flattest = partFrame.axes.reduce((best, axis) => (tilt(axis) < tilt(best) - ANGLE_TOLERANCE ? axis : best));
  return Math.atan2(dot(flattest, y), dot(flattest, x));
}

/** In the primitive's frame. */
interface LocalMesh {
  readonly points: Vec3[];
  readonly facets: { face: Face | undefined; loops: number[][] }[];
}

function facetPrism(prism: Prism, phase: number): LocalMesh {
  if (prism.topProfile) return facetDraftedPrism(prism, prism.topProfile, phase);
  const [sides, [bottom, top]] = [sidesOf(prism), endsOf(prism)];
  const outline = polygonOf(prism.profile, phase);
  const count = outline.length;
  const ring = [...outline.keys()];
  return {
    points: ([0, 1] as const).flatMap((end) =>
      outline.map(({ corner }): Vec3 => [...corner, levelsOf(prism, corner)[end]]),
    ),
    facets: [
      ...outline.map(({ segment }, i) => ({
        face: sides[segment],
        loops: [[i, (i + 1) % count, count + ((i + 1) % count), count + i]],
      })),
      { face: bottom, loops: [ring.toReversed()] },
      { face: top, loops: [ring.map((i) => count + i)] },
    ],
  };
}

/** The corners of one circle of a revolution. A full circle ends with its first corner again. */
type Ring = readonly { readonly angle: number; readonly index: number }[];

/** The facets between two rings. Where one has more corners than the other, they are triangles. */
function stitch(below: Ring, above: Ring): number[][] {
  const facets: number[][] = [];
  const middle = (ring: Ring, at: number): number => (item(ring, at).angle + (ring[at + 1]?.angle ?? Infinity)) / 2;
  for (let [i, j] = [0, 0]; i + 1 < below.length || j + 1 < above.length; ) {
    const lead = middle(below, i) - middle(above, j);
    const [nextI, nextJ] = [lead < ANGLE_TOLERANCE ? i + 1 : i, lead > -ANGLE_TOLERANCE ? j + 1 : j];
    facets.push([
      ...new Set([item(below, i), item(below, nextI), item(above, nextJ), item(above, j)].map(({ index }) => index)),
    ]);
    [i, j] = [nextI, nextJ];
  }
  return facets.filter((corners) => corners.length > 2);
}

/** A drafted arc is a cone, and has the facets that a revolution would give it. */
function facetDraftedPrism(prism: Prism, topProfile: Profile, phase: number): LocalMesh {
  const points: Vec3[] = [];
  const rimOf = (profile: Profile, z: number): { all: number[]; walls: Ring[] } => {
    const corners = profile.map(({ from }) => points.push([...from, z]) - 1);
    const walls = profile.map((segment, i): Ring => {
      const [first, last] = [item(corners, i), item(corners, (i + 1) % profile.length)];
      const arc = arcOf(segment, endOf(profile, i));
      if (!arc) return [first, last].map((index, angle) => ({ angle, index }));
      // Both rims count their angles from one place, although their arcs may end in different places.
      const { start = 0 } = arcOf(item(prism.profile, i), endOf(prism.profile, i)) ?? {};
      const from = start + normalAngle(arc.start - start + TURN / 2) - TURN / 2;
      const inner = cornerAngles(arc.radius, { start: from, sweep: arc.sweep }, phase).map((angle) => ({
        angle,
        index: points.push([...pointOnCircle(arc.centre, arc.radius, angle), z]) - 1,
      }));
      const end = from + arc.sweep;
      return segment.clockwise
        ? [{ angle: end, index: first }, ...inner.reverse(), { angle: from, index: last }].map(({ angle, index }) => ({
            angle: -angle,
            index,
          }))
        : [{ angle: from, index: first }, ...inner, { angle: end, index: last }];
    });
    return { all: walls.flatMap((wall) => wall.slice(0, -1).map(({ index }) => index)), walls };
  };
  const [below, above] = [rimOf(prism.profile, prism.bottom), rimOf(topProfile, prism.top)];
  const [bottom, top] = endsOf(prism);
  const walls = sidesOf(prism).flatMap((face, i) =>
    stitch(item(below.walls, i), item(above.walls, i)).map((corners) => ({ face, loops: [corners] })),
  );
  return {
    points,
    facets: [...walls, { face: bottom, loops: [below.all.toReversed()] }, { face: top, loops: [above.all] }],
  };
}

function facetRevolution(revolution: Revolution, phase: number): LocalMesh {
  const mesh: LocalMesh = { points: [], facets: [] };
  const { sector = { start: phase, sweep: TURN } } = revolution;
  const ringAt = (profilePoint: Vec2): Ring => {
    const [radius, z] = profilePoint;
    if (onAxis(profilePoint)) return [{ angle: sector.start, index: mesh.points.push([0, 0, z]) - 1 }];
    const corner = (angle: number): Ring[number] => ({
      angle,
      index: mesh.points.push([...pointOnCircle([0, 0], radius, angle), z]) - 1,
    });
    const open = [sector.start, ...cornerAngles(radius, sector, phase)].map(corner);
    const last = sector.start + sector.sweep;
    return [...open, revolution.sector ? corner(last) : { ...item(open, 0), angle: last }];
  };
  const sides = sidesOf(revolution);
  const profilePoints = polygonOf(revolution.profile);
  const rings = profilePoints.map(({ corner }) => ringAt(corner));
  const indices = (ring: Ring): number[] => [...new Set(ring.map(({ index }) => index))];
  for (const [i, { segment }] of profilePoints.entries()) {
    const [face, below, above] = [sides[segment], item(rings, i), item(rings, (i + 1) % rings.length)];
    const rims = [indices(below), indices(above).reverse()];
    if (face?.surface.kind === "plane")
      mesh.facets.push({ face, loops: revolution.sector ? [rims.flat()] : rims.filter((rim) => rim.length > 1) });
    else for (const corners of stitch(below, above)) mesh.facets.push({ face, loops: [corners] });
  }
  const [start, end] = endsOf(revolution);
  mesh.facets.push({ face: start, loops: [rings.map((ring) => item(ring, 0).index)] });
  mesh.facets.push({ face: end, loops: [rings.map((ring) => item(ring, ring.length - 1).index).reverse()] });
  return mesh;
}

/** `partFrame` gives the part's own axes. */
export function facet(primitive: Primitive, partFrame: Frame): Polyhedron {
  if (primitive.kind === "mesh") return facetMesh(primitive);
  const { frame } = primitive;
  const phase = phaseOf(frame, partFrame);
  const mesh = primitive.kind === "prism" ? facetPrism(primitive, phase) : facetRevolution(primitive, phase);
  // The centre of a flat end is no corner.
  const used = [...new Set(mesh.facets.flatMap(({ face, loops }) => (face ? loops.flat() : [])))];
  const renumbered = new Map(used.map((index, at) => [index, at]));
  const points = used.map((index) => toWorld(frame, item(mesh.points, index)));
  const mirrored = isMirrored(frame);
  const facets = mesh.facets.flatMap(({ face, loops: own }) => {
    if (!face) return [];
    const loops = own.map((loop) => (mirrored ? loop.toReversed() : loop).map((index) => lookUp(renumbered, index)));
    const polygon = item(loops, 0).map((corner) => item(points, corner));
    const normal = face.surface.kind === "plane" ? face.surface.normal : unit(areaVector(polygon));
    return [{ face, loops, plane: plane(item(polygon, 0), normal) }];
  });
  return { frame, points, faces: [...new Set(facets.map(({ face }) => face))], facets };
}
