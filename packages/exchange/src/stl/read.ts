// From the triangles of an STL file to a boundary with faces.
import { boundsOf, sizeOf, TOLERANCE, type Vec3 } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { type Boundary, indicesIn, openEdges, positionsOf, volumeWithin } from "../boundary/boundary.ts";
import { withoutSlivers } from "../boundary/slivers.ts";
import { chooseSolid } from "../choose-solid.ts";
import { count, describeGaps } from "../messages.ts";
import { checkDistanceFromOrigin, LENGTH_UNITS, type LengthUnit, sizeWarnings } from "../units.ts";
import { bodiesOf } from "./bodies.ts";
import { facesOf } from "./faces.ts";
import type { TriangleSoup } from "./parse.ts";
import { cracksOf, weld } from "./weld.ts";

function checkClosed(points: readonly Vec3[], open: readonly (readonly number[])[], fault: string): void {
  if (open.length === 0) return;
  const gaps = describeGaps(open.map((edge) => positionsOf(points, edge)));
  throw new InputError(`The mesh ${fault}, so it is not a solid: ${gaps}. Repair it, or export the part as STEP.`);
}

export function readStl(soup: TriangleSoup, units: LengthUnit, choice: number | undefined, notes: string[]): Boundary {
  const coordinates = soup.coordinates.map((value) => value * LENGTH_UNITS[units]);
  const noise = soup.noise * LENGTH_UNITS[units];
  const mesh = weld(coordinates, noise);
  const bounds = boundsOf(mesh.points);
  checkDistanceFromOrigin(bounds, units);
  notes.push(...sizeWarnings(bounds, units));
  checkClosed(mesh.points, cracksOf(mesh.triangles), "is not closed");

  const bodies = bodiesOf(mesh);
  if (bodies.length === 0) throw new InputError(["The mesh has no volume.", ...notes].join(" "));
  const { triangles, flipped } = chooseSolid(bodies, choice, () =>
    bodies.map((body) => ({
      name: "",
      size: sizeOf(boundsOf(positionsOf(mesh.points, indicesIn(body.triangles)))),
      volume: volumeWithin(mesh.points, body.triangles),
    })),
  );
  checkClosed(mesh.points, openEdges(triangles), "has triangles that do not fit together");
  if (flipped > 0) notes.push(`Flipped ${count(flipped, "triangle")} that faced inward.`);

  // A sliver has no reliable normal, and would split a face in two.
  const whole = { points: mesh.points, faces: [{ surface: undefined, noise, triangles }] };
  const {
    points,
    faces: [clean],
  } = withoutSlivers(whole, TOLERANCE);
  const faces = facesOf({ points, triangles: clean?.triangles ?? [] }, noise);
  const unknown = faces.filter(({ surface }) => !surface).flatMap((face) => face.triangles).length;
  if (unknown > 0)
    notes.push(
      `No plane, cylinder, cone or torus fits ${unknown} of the ${count(triangles.length, "triangle")}. They are kept as a mesh.`,
    );
  return { points, faces };
}
