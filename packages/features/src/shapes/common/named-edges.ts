// The edges that a chamfer or a fillet names. They are found on the solid that the named features, those that it
// comes `after`, and their precedents make, so they depend on nothing that the blend does not refer to.

import {
  boundedFacesOf,
  distinct,
  ExactSolid,
  edgesBetween,
  type Face,
  type FaceGroup,
  groupBy,
  groupBySurface,
  HIDDEN_FACE,
  item,
  type SolidEdge,
  sameEdge,
} from "@manyview/geometry";
import { EVERY_INSTANCE, equalJson, featureOf, splitFaceReference } from "@manyview/part";
import type { PlacedFeatures, Placement } from "../../feature-class.ts";
import { extentAt, facesAt, isOpen } from "../../placement.ts";
import { ifPlaceable, ownersOf, Unplaceable } from "../../unplaceable.ts";

/** All side faces of a feature. */
export const WALLS = "walls";

/** Whether a face only closes one of the pieces of a blend or a floor radius. A profile may use such a name for a wall. */
export const isInnerFace = (placement: Placement, face: string): boolean =>
  ["start", "end", HIDDEN_FACE].includes(face) && !facesAt(placement).includes(face);

const isWall = (placement: Placement, face: string): boolean =>
  face !== "top" && face !== "bottom" && !isInnerFace(placement, face) && !isOpen(placement, face);

export interface NamedEdges {
  readonly solid: ExactSolid;
  /** Their faces are named singly: `h[2,0].side` for `h[*].walls`. */
  readonly edges: readonly SolidEdge[];
}

export const namesEveryInstance = (reference: string): boolean =>
  splitFaceReference(reference).feature.endsWith(EVERY_INSTANCE);

/** A profile may have a wall of its own by that name. */
export const namesAllWalls = (placement: Placement, face: string): boolean =>
  face === WALLS && !facesAt(placement).includes(WALLS);

function facesNamed(surroundings: PlacedFeatures, reference: string): FaceGroup[] {
  const { feature, face } = splitFaceReference(reference);
  const instances = namesEveryInstance(reference)
    ? surroundings.instances(featureOf(feature))
    : [{ id: feature, placement: surroundings.placement(feature) }];
  return instances.flatMap(({ id, placement }) => {
    const allWalls = namesAllWalls(placement, face);
    // This throws the usual error for a face that does not exist.
    if (!allWalls) surroundings.face(`${id}.${face}`);
    const isNamed = ({ name }: Face): boolean => (allWalls ? isWall(placement, name) : name === face);
    const faces = extentAt(placement).primitives.flatMap(boundedFacesOf).filter(isNamed);
    return groupBySurface(faces.map((each) => ({ ...each, name: `${id}.${each.name}` })));
  });
}

/** Throws an Unplaceable if a pair of faces has no edge, or one that cannot be blended. `key` is where the pairs stand. */
export function namedEdges(
  surroundings: PlacedFeatures,
  pairs: readonly (readonly [string, string])[],
  key: string,
  after: readonly string[] = [],
): NamedEdges {
  // This throws the usual error for a feature that does not exist.
  for (const id of after) surroundings.placement(id);
  const operands = surroundings.withPrecedents([...ownersOf(...pairs.flat()), ...after]);
  const solid = new ExactSolid(
    operands.map(({ placement }) => ({ extent: extentAt(placement), additive: placement.class.nature === "additive" })),
  );

  const edges: SolidEdge[] = [];
  for (const [first, second] of pairs) {
    const fault = (message: string): Unplaceable =>
      new Unplaceable("missing-reference", message, { causes: ownersOf(first, second), keys: [key] });
    const others = facesNamed(surroundings, second);
    let count = 0;
    for (const a of facesNamed(surroundings, first))
      for (const b of others) {
        const found = edgesBetween(solid, a, b);
        if (!found)
          throw fault(`The faces ${a[0].name} and ${b[0].name} meet in an edge that is neither straight nor circular.`);
        count += found.length;
        edges.push(...found.filter((each) => !edges.some((known) => sameEdge(each, known))));
      }
    if (count === 0) throw fault(`The faces ${first} and ${second} do not meet in a straight or circular edge.`);
  }
  return { solid, edges };
}

/** The same edges in fewer pairs. A feature's `walls` stand for its faces wherever that names no other edge. */
export function shortestPairs(
  surroundings: PlacedFeatures,
  pairs: readonly (readonly [string, string])[],
  after: readonly string[] = [],
): [string, string][] {
  const edgesOf = (some: readonly (readonly [string, string])[]): readonly SolidEdge[] | undefined =>
    ifPlaceable(() => namedEdges(surroundings, some, "edges", after))?.edges;
  const wallsOf = (reference: string): string => `${splitFaceReference(reference).feature}.${WALLS}`;
  const shortened = (
    all: readonly (readonly [string, string])[],
    widen: (pair: readonly [string, string]) => [string, string],
  ): [string, string][] =>
    [...groupBy(distinct(all, equalJson), (pair) => widen(pair).join()).values()].flatMap((own) => {
      const [wide, edges] = [widen(item(own, 0)), own.length > 1 ? edgesOf(own) : undefined];
      const widened = edges && edgesOf([wide]);
      const same =
        widened && widened.length === edges.length && widened.every((a) => edges.some((b) => sameEdge(a, b)));
      return same ? [wide] : own.map(([a, b]): [string, string] => [a, b]);
    });
  return shortened(
    shortened(pairs, ([a, b]) => [a, wallsOf(b)]),
    ([a, b]) => [wallsOf(a), wallsOf(b)],
  );
}
