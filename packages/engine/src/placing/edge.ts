// Chamfers and fillets, from a click.

import {
  boundsAt,
  declare,
  extentAt,
  type FeatureClass,
  type Instance,
  shortestPairs,
  solve,
  Unplaceable,
} from "@manyview/features";
import {
  boundsOfOutlines,
  boundsOverlap,
  CHORD_TOLERANCE,
  coincide,
  cornersOf,
  distance,
  distanceToSegment,
  distinct,
  item,
  type LineSegment,
  maxBy,
  normalAt,
  outlineOf,
  RESOLUTION,
  reachable,
  roundTo,
  sharedSegment,
} from "@manyview/geometry";
import {
  edgeNamesOf,
  equalJson,
  type FacePoint,
  featureOf,
  InputError,
  type PlacementRequest,
  type StoredFeature,
  splitFaceReference,
  withValues,
} from "@manyview/part";
import type { View } from "@manyview/views";
import { partially } from "../mesh.ts";
import { locationAt } from "./location.ts";
import type { RayCaster } from "./ray-caster.ts";
import { sizesFor, usualSizes } from "./sizes.ts";

type Pair = [string, string];

/** A piece of the outline of a face, with the face on its other side. */
interface Border extends LineSegment {
  readonly beyond: string;
  /** Whether the two faces are tangent there. */
  readonly smooth: boolean;
}

/** Faces are tangent if their normals differ by less than this. A border's ends are not quite on either surface. */
const MAX_SMOOTH_GAP = 0.02;

/** The outline of a face as the part has it without some features. */
function bordersOf({ name, cellular, model }: View, face: string, ignored: ReadonlySet<string>): Border[] {
  const { isMaterial, labelOf } = partially(name, ({ id }) => !ignored.has(featureOf(id)));
  const host = model.surroundings().placement(splitFaceReference(face).feature);
  const patches = cellular.patchesNear(cornersOf(boundsAt(host)), isMaterial).map((patch) => {
    const label = labelOf(patch);
    return { patch, name: `${label.feature}.${label.face}`, bounds: boundsOfOutlines(patch.outlines) };
  });
  return patches
    .filter((own) => own.name === face)
    .flatMap((own) => {
      const outline = outlineOf(own.patch.outlines);
      return patches
        .filter(
          ({ bounds, patch }) =>
            boundsOverlap(bounds, own.bounds, 2 * RESOLUTION) && !coincide(patch.surface, own.patch.surface),
        )
        .flatMap(({ patch, name: beyond }) =>
          outlineOf(patch.outlines).flatMap((other) =>
            outline
              .flatMap((edge) => sharedSegment(edge, other) ?? [])
              .map((segment) => ({
                ...segment,
                beyond,
                smooth:
                  distance(normalAt(patch.surface, segment.from), normalAt(own.patch.surface, segment.from)) <
                  MAX_SMOOTH_GAP,
              })),
          ),
        );
    });
}

/** The borders that are joined to one, end to end. */
function loopThrough(start: Border, borders: readonly Border[]): Border[] {
  const meet = (a: Border, b: Border): boolean =>
    [a.from, a.to].some((end) => distanceToSegment(b.from, b.to, end) < CHORD_TOLERANCE);
  return [...reachable([start], (border) => borders.filter((other) => meet(border, other)))];
}

function pairsAt(view: View, { face, point }: FacePoint, loop: boolean, ignored: ReadonlySet<string>): Pair[] {
  const borders = bordersOf(view, face, ignored);
  const sharp = borders.filter(({ smooth }) => !smooth);
  const nearest = maxBy(sharp, ({ from, to }) => -distanceToSegment(from, to, point));
  if (!nearest) throw new InputError(`${face} has no sharp edge.`);
  if (!loop) return [[face, nearest.beyond]];
  const neighbours = loopThrough(nearest, borders).flatMap(({ beyond, smooth }) => (smooth ? [] : [beyond]));
  return shortestPairs(
    view.model.surroundings(),
    neighbours.sort().map((name) => [face, name]),
  );
}

/** A chamfer or a fillet goes on the edge of the face that is nearest the click, or on the whole loop of that edge. */
export function onEdge(
  view: View,
  caster: RayCaster,
  cls: FeatureClass,
  { id, like, loop = false, extend = false }: PlacementRequest,
  spot: FacePoint,
): StoredFeature {
  const { name, model } = view;
  const around = model.surroundings();
  const { space } = locationAt(view, caster, spot);
  const usual = usualSizes(space, cls, around.units);
  const sizes = sizesFor(cls, usual, space, false);
  const needed = cls.shape.parameters.filter(({ optional, derived }) => !optional && derived === undefined);
  const original = like === undefined ? undefined : model.get(like);
  const kept = original?.stored.class === cls.name ? original : undefined;
  const params = Object.fromEntries(
    needed.map(({ name, measure, default: fallback = usual.blend }) => [
      name,
      roundTo((sizes[name] ?? fallback) / (measure === "length" ? around.unit : 1)),
    ]),
  );
  const base: StoredFeature = { params, ...kept?.stored, id, class: cls.name };
  const earlier = extend && kept?.declaration ? edgeNamesOf(kept.declaration.feature) : [];
  const clicked = pairsAt(view, spot, loop, new Set(model.dependencySet([id]).sorted));
  const edges = distinct([...earlier, ...clicked], (a, b) => a.every((each) => b.includes(each))).map((pair) => [
    ...pair,
  ]);
  const solved = (feature: StoredFeature): Instance[] | Unplaceable =>
    solve(declare(feature, model.library, name), around);

  let feature = withValues(base, Object.entries({ edge: null, edges }));
  let result = solved(feature);
  const { keys: [key = ""] = [], limit } = result instanceof Unplaceable ? result.details : {};
  if (limit !== undefined && !kept) {
    feature = withValues(feature, [[key, roundTo(usual.round(limit / 2) / around.unit)]]);
    result = solved(feature);
  }
  if (result instanceof Unplaceable) throw result;
  // One pair is written as `edge`, unless square ends would give another shape.
  const single = withValues(feature, Object.entries({ edges: null, edge: item(edges, 0) }));
  const keysOf = (each: Instance[] | Unplaceable): string[] =>
    each instanceof Unplaceable ? [] : each.map(({ placement }) => view.cellular.keyOf(extentAt(placement)));
  return edges.length === 1 && equalJson(keysOf(solved(single)), keysOf(result)) ? single : feature;
}
