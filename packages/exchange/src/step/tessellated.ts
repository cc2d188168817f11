// The tessellated shapes of AP242, which have triangles in place of exact faces. OpenCascade places them and converts
// their units. From there on they are read like an STL file.
import { AXES, type Bounds, sizeOf, sum } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { positionsOf } from "../boundary/boundary.ts";
import { checkTriangleCount, digitsOf, printedNoise, type TriangleSoup } from "../stl/soup.ts";
import { type Entities, type Entity, neededBy, referencesOf } from "./entities.ts";
import { contentOf, triangulationOf } from "./face-mesh.ts";
import { type OpenCascadeScope, readAndFree, type Shape } from "./open-cascade.ts";

/** A coarse mesh falls short of its exact solid by up to this fraction of the size. */
const MAX_SHORTFALL = 0.02;

const damaged = (number: number, fault: string): InputError =>
  new InputError(`The STEP file is damaged: the triangles of entity #${number} ${fault}.`);

/** The attributes of an entity, as they are written. */
function attributesOf({ body }: Entity): string[] {
  const text = body.replace(/'[^']*'/g, "");
  const attributes: string[] = [];
  let [depth, start] = [0, text.indexOf("(") + 1];
  for (let index = 0; index < text.length; index++) {
    const sign = text[index];
    if (depth === 1 && (sign === "," || sign === ")")) {
      attributes.push(text.slice(start, index));
      start = index + 1;
    }
    depth += Number(sign === "(") - Number(sign === ")");
  }
  return attributes;
}

const wordsIn = (attribute = ""): string[] => attribute.match(/[^\s(),]+/g) ?? [];

/**
 * Checks the numbers of all tessellated shapes, which OpenCascade would use unchecked. Returns the rounding error of
 * their coordinates, as a fraction of the largest one.
 */
export function checkTessellations(entities: Entities): number {
  const needed = neededBy(entities, ({ type }) => type === "TESSELLATED_SHAPE_REPRESENTATION");
  const pointCounts = new Map<number, number>();
  let [largest, digits] = [0, 0];
  for (const [number, entity] of needed) {
    if (entity.type !== "COORDINATES_LIST") continue;
    const words = wordsIn(attributesOf(entity)[2]);
    for (const word of words) {
      const own = digitsOf(word);
      if (own === undefined) throw damaged(number, `have the coordinate "${word.slice(0, 30)}", which is not a number`);
      [largest, digits] = [Math.max(largest, Math.abs(Number(word))), Math.max(digits, own)];
    }
    pointCounts.set(number, Math.floor(words.length / 3));
  }
  for (const [number, entity] of needed) {
    const [, isFace] = /^(?:COMPLEX_)?TRIANGULATED_(?:(FACE)|SURFACE_SET)$/.exec(entity.type) ?? [undefined, null];
    if (isFace === null) continue;
    // An optional list of points comes first. If it is there, the triangles count within that list.
    const [chosen = [], ...corners] = attributesOf(entity)
      .slice(isFace ? 5 : 4)
      .map((attribute) => wordsIn(attribute).filter((word) => word !== "$"));
    const count = pointCounts.get(referencesOf(entity)[0] ?? 0) ?? 0;
    const within = (most: number) => (word: string) => /^\+?\d+$/.test(word) && +word >= 1 && +word <= most;
    if (!chosen.every(within(count)) || !corners.every((list) => list.every(within(chosen.length || count))))
      throw damaged(number, "name a point that is not in their list");
  }
  return largest > 0 ? printedNoise(largest, digits) / largest : 0;
}

export const isTessellated = (scope: OpenCascadeScope, face: Shape): boolean =>
  !scope.oc.BRep_Tool.IsGeometric(scope.own(scope.oc.TopoDS.Face(face)));

/** In mm. `relativeNoise` is what `checkTessellations` returns. */
export function soupOf(scope: OpenCascadeScope, faces: readonly Shape[], relativeNoise: number): TriangleSoup {
  const held = faces.flatMap((face) => triangulationOf(scope, scope.own(scope.oc.TopoDS.Face(face))) ?? []);
  checkTriangleCount(
    sum(held, ({ mesh }) => mesh.NbTriangles()),
    "STEP",
  );
  let largest = 0;
  const coordinates = held.flatMap((triangulation) => {
    // The numbers were rounded before the shape was placed.
    for (let node = triangulation.mesh.NbNodes(); node > 0; node--)
      largest = Math.max(largest, ...readAndFree(triangulation.mesh.Node(node)).map(Math.abs));
    const { points, triangles } = contentOf(scope, triangulation);
    if (!triangles.every((triangle) => triangle.every((node) => node >= 0 && node < points.length)))
      throw new InputError("The STEP file is damaged: a triangle names a point that is not in its list.");
    return triangles.flatMap((triangle) => positionsOf(points, triangle).flat());
  });
  return { coordinates, noise: relativeNoise * largest };
}

/** A file may hold a solid twice: exactly, and as triangles for viewers. The two then have the same bounds. */
export function depicts({ coordinates }: TriangleSoup, exact: Bounds): boolean {
  const margin = MAX_SHORTFALL * Math.max(...sizeOf(exact));
  return AXES.every((axis) => {
    const values = coordinates.filter((_, index) => index % 3 === axis);
    const least = values.reduce((a, b) => Math.min(a, b), Infinity);
    const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
    return Math.abs(least - exact.min[axis]) < margin && Math.abs(most - exact.max[axis]) < margin;
  });
}
