// From the triangles of an STL file, or of another mesh, to a boundary with faces.
import { boundsOf, sizeOf, TOLERANCE, type Vec3 } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { type Boundary, indicesIn, openEdges, positionsOf, volumeWithin } from "../boundary/boundary.ts";
import { withoutSlivers } from "../boundary/slivers.ts";
import { chooseSolid, type SolidDescription } from "../choose-solid.ts";
import { count, describeGaps } from "../messages.ts";
import { checkDistanceFromOrigin, LENGTH_UNITS, type LengthUnit, sizeWarnings } from "../units.ts";
import { type Body, bodiesOf } from "./bodies.ts";
import { facesOf } from "./faces.ts";
import type { TriangleSoup } from "./soup.ts";
import { cracksOf, weld } from "./weld.ts";

function checkClosed(points: readonly Vec3[], open: readonly (readonly number[])[], fault: string): void {
  if (open.length === 0) return;
  const gaps = describeGaps(open.map((edge) => positionsOf(points, edge)));
  throw new InputError(`The mesh ${fault}, so it is not a solid: ${gaps}. Repair it, or export the part as STEP.`);
}

/** One of the solids of a mesh. */
export interface MeshBody extends Body {
  readonly name: string;
  readonly points: readonly Vec3[];
  /** In mm. */
  readonly noise: number;
}

/** The soup is in mm. `assumed` is the unit that was taken for a file that states none. */
export function bodiesIn(
  { coordinates, noise }: TriangleSoup,
  name: string,
  notes: string[],
  assumed?: LengthUnit,
): MeshBody[] {
  const mesh = weld(coordinates, noise);
  const bounds = boundsOf(mesh.points);
  checkDistanceFromOrigin(bounds, assumed);
  if (assumed) notes.push(...sizeWarnings(bounds, assumed));
  checkClosed(mesh.points, cracksOf(mesh.triangles), name ? `"${name}" is not closed` : "is not closed");
  return bodiesOf(mesh).map((body) => ({ ...body, name, points: mesh.points, noise }));
}

export const describeBody = ({ name, points, triangles }: MeshBody): SolidDescription => ({
  name,
  size: sizeOf(boundsOf(positionsOf(points, indicesIn(triangles)))),
  volume: volumeWithin(points, triangles),
});

/** Fits surfaces to a body's triangles. */
export function boundaryOf({ triangles, flipped, noise, ...mesh }: MeshBody, notes: string[]): Boundary {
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

export function chosenBoundary(bodies: readonly MeshBody[], choice: number | undefined, notes: string[]): Boundary {
  if (bodies.length === 0) throw new InputError(["The mesh has no volume.", ...notes].join(" "));
  return boundaryOf(
    chooseSolid(bodies, choice, () => bodies.map(describeBody)),
    notes,
  );
}

export function readStl(soup: TriangleSoup, units: LengthUnit, choice: number | undefined, notes: string[]): Boundary {
  const coordinates = soup.coordinates.map((value) => value * LENGTH_UNITS[units]);
  return chosenBoundary(
    bodiesIn({ coordinates, noise: soup.noise * LENGTH_UNITS[units] }, "", notes, units),
    choice,
    notes,
  );
}
