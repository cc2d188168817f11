// Puts the blends back on the features of the sharp boundary. A chain of equal blends is one feature, and so are the equal convex
// ones on one side of the part.

import { admissible, extentAt, type Placement, Surroundings } from "@manyview/features";
import {
  DisjointSets,
  item,
  lookUp,
  parallel,
  pointOn,
  RESOLUTION,
  roundTo,
  type SolidEdge,
  type Surface,
  sameDirection,
  sameLength,
  signedDistance,
  type Vec3,
} from "@manyview/geometry";
import type { Strategy } from "../definitions.ts";
import { alike, type BlendFace, type Blends, sharpPointBeside } from "./blend-faces.ts";
import type { Boundary } from "./boundary.ts";
import { type BlendEdge, type Identified, named, standInFor, type UnnamedBlend } from "./named-blend.ts";
import type { Wall } from "./walls.ts";

/** A face may run along the edges of several features, so this many points of it are named. */
const POINTS_PER_FACE = 8;

/** Where along an edge it is checked that the part is not sharp there. */
const PROBE_SHARES = [0.03, 0.27, 0.5, 0.73, 0.97];

/** Files give sizes with some noise. Rounding to this moves no face by as much as the tolerance. */
const DECIMALS = 5;

/** The groups of equal blends that `joins` links. */
function groupsOf(faces: readonly BlendFace[], joins: (a: BlendFace, b: BlendFace) => boolean): BlendFace[][] {
  const sets = new DisjointSets(faces.length);
  for (const [i, a] of faces.entries())
    for (const [j, b] of faces.slice(0, i).entries()) if (alike(a, b) && joins(a, b)) sets.join(i, j);
  return sets.groups(faces);
}

/** The direction from which a blend is cut: along it, or toward a flat face that it is on. */
function sideOf({ path, supports }: BlendFace, setups: readonly Vec3[]): Vec3 | undefined {
  const normals = supports.flat().flatMap(({ surface }) => (surface.kind === "plane" ? [surface.normal] : []));
  const reaches = (direction: Vec3): boolean =>
    normals.some((normal) => sameDirection(normal, direction)) ||
    (!path.turned && parallel(path.frame.axes[2], direction));
  return (path.turned ? undefined : setups.find(reaches)) ?? normals[0];
}

/** One for each class that reads their size. */
function unnamed(faces: readonly BlendFace[], { subtractive }: Strategy): UnnamedBlend[] {
  const { size, convex } = item(faces, 0);

  const exact = "radius" in size ? ([size.radius, size.radius] as const) : size.distances;
  const legs = [roundTo(Math.max(...exact), DECIMALS), roundTo(Math.min(...exact), DECIMALS)] as const;
  const equal = sameLength(...legs);
  const cut = {
    legs: equal ? ([legs[0], legs[0]] as const) : legs,
    radius: "radius" in size ? legs[0] : undefined,
  };
  const edges = faces.flatMap((face): BlendEdge[] => {
    const [first, second] = face.supports.map((walls) => item(walls, 0).surface) as [Surface, Surface];
    const swapped = !equal && "distances" in face.size && !sameLength(face.size.distances[0], legs[0]);
    const { samples } = face.wall;
    return samples
      .filter((_, index) => index % Math.ceil(samples.length / POINTS_PER_FACE) === 0)
      .map((sample) => ({
        surfaces: swapped ? [second, first] : [first, second],
        point: sharpPointBeside(face, sample),
      }));
  });
  return subtractive.flatMap((cls) => {
    const { identification, parameters } = cls.shape;
    const read = identification.by === "edge" && identification.read(cut);
    const isFree = ([name]: [string, number]): boolean =>
      parameters.some((each) => each.name === name && each.derived === undefined);
    return read ? [{ class: cls, params: Object.fromEntries(Object.entries(read).filter(isFree)), edges, convex }] : [];
  });
}

/**
 * Features for some blend faces. A group that cannot be one feature is split. What cannot be made even alone is left
 * out, for the search to cut in some other way.
 */
export function blendFeatures(
  product: Boundary,
  { faces, corners }: Blends,
  hosts: readonly Placement[],
  strategy: Strategy,
  setups: readonly Vec3[],
): Identified[] {
  const instances = hosts.map((placement, index) => ({ id: `f${index}`, placement }));
  // A feature is attached to the additions, and to nothing else that is sure to matter.
  const lineageOf = (features: readonly string[]): string[] =>
    instances
      .filter(({ id, placement }) => placement.class.nature === "additive" || features.includes(id))
      .map(({ id }) => id);
  const around = new Surroundings(
    { units: "mm", variables: new Map() },
    (feature) => instances.filter(({ id }) => id === feature),
    lineageOf,
  );
  const isSharp = ({ path, range: [from, to], corner }: SolidEdge): boolean =>
    PROBE_SHARES.some((share) => {
      const point = pointOn(path, from + share * (to - from), corner);
      const walls = product
        .wallsAt(point, product.error)
        .filter(({ surface }) => Math.abs(signedDistance(surface, point)) < RESOLUTION);
      return walls.length > 1;
    });
  const made = (blend: UnnamedBlend): Identified | undefined => {
    const result = named("blend", blend, instances, around);
    const [placement, another] = result?.placements ?? [];
    // Without the cuts around them, its edges may end too soon.
    if (!result || !placement || another || !(result.complete || blend.afterCuts)) return undefined;
    const { nature } = placement.class;
    const fits = admissible(placement) && (nature === "subtractive") === blend.convex && !result.edges.some(isSharp);
    return fits ? standInFor(blend, strategy.remainder, nature, extentAt(placement)) : undefined;
  };
  const asOne = (group: readonly BlendFace[]): Identified | undefined => {
    for (const blend of unnamed(group, strategy)) {
      const one = made(blend) ?? made({ ...blend, afterCuts: true });
      if (one) return one;
    }
    return undefined;
  };

  const neighbours = new Map(
    faces.map(({ wall }) => {
      const next = (each: Wall): Wall[] => product.edgesOf(each).map(({ other }) => other);
      return [wall, next(wall).flatMap((other) => (corners.includes(other) ? next(other) : other))];
    }),
  );
  const chained = (a: BlendFace, b: BlendFace): boolean => lookUp(neighbours, a.wall).includes(b.wall);
  const sides = new Map(faces.map((face) => [face, sideOf(face, setups)]));
  const onOneSide = (a: BlendFace, b: BlendFace): boolean => {
    const [p, q] = [sides.get(a), sides.get(b)];
    return !!p && !!q && sameDirection(p, q);
  };
  const joins = [(a: BlendFace, b: BlendFace) => chained(a, b) || (a.convex && onOneSide(a, b)), chained, () => false];
  const split = (some: readonly BlendFace[], level: number): Identified[] =>
    groupsOf(some, item(joins, level)).flatMap((group) => {
      const one = level > 0 && group.length === some.length ? undefined : asOne(group);
      return one ?? (group.length > 1 && level + 1 < joins.length ? split(group, level + 1) : []);
    });
  return split(faces, 0);
}
