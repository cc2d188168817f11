// A blend that is known by the surfaces of its edges becomes a feature by naming the faces that lie on those.

import {
  boundsAt,
  declare,
  extentAt,
  type FeatureClass,
  type Instance,
  ifPlaceable,
  isInnerFace,
  isOpen,
  type Nature,
  namedEdges,
  ownersOf,
  type Placement,
  type Surroundings,
  shortestPairs,
  solve,
  storedExtentFrom,
  Unplaceable,
  withNature,
} from "@manyview/features";
import {
  boundsOf,
  boundsOverlap,
  coincide,
  distance2d,
  type Extent,
  faceSameWay,
  facesOf,
  getOrCreate,
  maxBy,
  parameterOn,
  RESOLUTION,
  roundTo,
  type SolidEdge,
  type Surface,
  sum,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { featureOf, type StoredFeature } from "@manyview/part";

export interface BlendEdge {
  /** A chamfer's `distance` is measured on the first. */
  readonly surfaces: readonly [Surface, Surface];
  /** A point of the sharp edge. */
  readonly point: Vec3;
}

export interface UnnamedBlend {
  readonly class: FeatureClass;
  /** In mm. */
  readonly params: Placement["params"];
  readonly edges: readonly BlendEdge[];
  readonly convex: boolean;
  /** Whether its edges are right only with the milled cuts around it, and not just with the features that have them. */
  readonly afterCuts?: boolean;
}

/** What identification finds. A blend is a `freeform` at first, since the faces that it will name are not there yet. */
export interface Identified extends Placement {
  readonly blend?: UnnamedBlend;
}

export const standInFor = (
  blend: UnnamedBlend,
  remainder: FeatureClass,
  nature: Nature,
  extent: Extent,
): Identified => ({
  class: withNature(remainder, nature),
  frame: WORLD,
  params: {},
  geometry: storedExtentFrom(extent),
  blend,
});

/** The closed faces of some hosts that lie on a surface, near a point. Those of later hosts come first. */
function facesAlong(surface: Surface, point: Vec3, hosts: readonly Instance[]): string[] {
  return hosts.toReversed().flatMap(({ id, placement }) => {
    // The foot of an addition lies on the face that it stands on, and faces the other way.
    const isFoot = (name: string, own: Surface): boolean =>
      placement.class.nature === "additive" && name === "bottom" && !faceSameWay(own, surface);
    const { source } = placement.class.shape;
    if (source === "shape" || !boundsOverlap(boundsAt(placement), boundsOf([point]), RESOLUTION)) return [];
    return extentAt(placement)
      .primitives.flatMap(facesOf)
      .filter(
        ({ name, surface: own }) =>
          coincide(own, surface) && !isFoot(name, own) && !isOpen(placement, name) && !isInnerFace(placement, name),
      )
      .map(({ name }) => `${id}.${name}`);
  });
}

function passesThrough({ path, corner, range }: SolidEdge, point: Vec3): boolean {
  const at = parameterOn(path, point, (range[0] + range[1]) / 2);
  return distance2d(path.flatten(point), corner) < RESOLUTION && at > range[0] && at < range[1];
}

/** The blend as a feature, with its solids and its edges. Undefined if the hosts lack its edges, or it does not fit. */
export function named(
  id: string,
  { class: cls, params, edges, afterCuts }: UnnamedBlend,
  hosts: readonly Instance[],
  around: Surroundings,
): { feature: StoredFeature; placements: Placement[]; edges: SolidEdge[]; complete: boolean } | undefined {
  const isMilled = ({ placement: { class: host } }: Instance): boolean =>
    host.nature === "subtractive" && !host.shape.drilled && host.shape.source !== "shape";
  const cuts = afterCuts ? [...new Set(hosts.filter(isMilled).map((host) => featureOf(host.id)))] : [];
  const pairs: [string, string][] = [];
  const found: SolidEdge[] = [];
  const known = new Map<string, readonly SolidEdge[]>();
  for (const { surfaces, point } of edges) {
    if (found.some((edge) => passesThrough(edge, point))) continue;
    const [firsts = [], seconds = []] = surfaces.map((surface) => facesAlong(surface, point, hosts));
    const options = firsts
      .flatMap((a) => seconds.map((b): [string, string] => [a, b]))
      .flatMap((pair) => {
        const own = getOrCreate(
          known,
          pair.join(),
          () => ifPlaceable(() => namedEdges(around, [pair], "edges", cuts))?.edges ?? [],
        );
        const edge = own.find((each) => passesThrough(each, point));
        return edge ? [{ pair, own, edge }] : [];
      });
    // Several cuts may have a face there, and the one that runs farthest has the whole edge.
    const milled = options.filter(({ pair }) =>
      ownersOf(...pair).every((host) => !around.placement(host).class.shape.drilled),
    );
    const best = maxBy(milled.length > 0 ? milled : options, ({ edge: { range } }) => roundTo(range[1] - range[0], 4));
    if (!best) continue;
    pairs.push(best.pair);
    found.push(...best.own);
  }
  if (pairs.length === 0) return undefined;

  // Where the order means nothing, the face that most edges share comes first, so that the others can be `walls`.
  const uses = (face: string): number => sum(pairs.flat(), (each) => Number(each === face));
  const ordered = pairs.map(([a, b]): [string, string] =>
    Object.keys(params).length === 1 && uses(b) > uses(a) ? [b, a] : [a, b],
  );
  const sizes = Object.entries(params).map(([name, value]) => [name, roundTo(value / around.unit)]);
  const shortest = shortestPairs(around, ordered, cuts);
  const after = cuts.filter((each) => !ownersOf(...shortest.flat()).includes(each));
  const feature = {
    id,
    class: cls.name,
    params: Object.fromEntries(sizes),
    edges: shortest,
    ...(after.length > 0 && { after }),
  };
  const solved = solve(declare(feature, new Map([[cls.name, cls]]), ""), around);
  return solved instanceof Unplaceable
    ? undefined
    : {
        feature,
        placements: solved.map(({ placement }) => placement),
        edges: found,
        complete: edges.every(({ point }) => found.some((edge) => passesThrough(edge, point))),
      };
}
