// Chamfers and fillets, from a click.
import { declare, type FeatureClass, ifPlaceable, Solver } from "@manyview/features";
import { along, distanceTo, roundTo } from "@manyview/geometry";
import { type FacePoint, featureOf, InputError, type PlacementRequest, type StoredFeature } from "@manyview/part";
import type { View } from "@manyview/views";
import { ownerOf } from "../mesh.ts";
import { locationAt } from "./location.ts";
import type { RayCaster } from "./ray-caster.ts";
import { sizesFor, usualSizes } from "./sizes.ts";

/** A chamfer or a fillet goes on the edge of the face that is nearest the click. */
export function onEdge(
  view: View,
  caster: RayCaster,
  cls: FeatureClass,
  { id, like }: PlacementRequest,
  spot: FacePoint,
): StoredFeature {
  const { name, model, cellular } = view;
  const around = model.surroundings();
  const { space } = locationAt(view, caster, spot);
  const usual = usualSizes(space, cls, around.units);
  const sizes = sizesFor(cls, usual, space, false);
  const needed = cls.shape.parameters.filter(({ optional, derived }) => !optional && derived === undefined);
  const original = like === undefined ? undefined : model.get(like)?.stored;
  const params = Object.fromEntries(
    needed.map(({ name, measure, default: fallback = usual.blend }) => [
      name,
      roundTo((sizes[name] ?? fallback) / (measure === "length" ? around.unit : 1)),
    ]),
  );
  const base = { params, ...(original?.class === cls.name && original), id, class: cls.name };
  const box = [-1, 1].map((sense) => along(spot.point, [1, 1, 1], sense * space.breadth));
  const near = cellular
    .patchesNear(box, (cell) => cell.isMaterial(name))
    .map((patch) => ({
      ...ownerOf(patch, name),
      gap: patch.outlines.reduce((least, polygon) => Math.min(least, distanceTo(polygon, spot.point)), Infinity),
    }))
    .filter(({ feature }) => featureOf(feature) !== id)
    .sort((a, b) => a.gap - b.gap);
  const edged = [...new Set(near.map(({ feature, face }) => `${feature}.${face}`))]
    .filter((face) => face !== spot.face)
    .map((face) => ({ ...base, edge: [spot.face, face] }))
    .find((each) => ifPlaceable(() => new Solver(declare(each, model.library, name), around).instances()));
  if (!edged) throw new InputError(`${spot.face} has no straight or circular edge near there.`);
  return edged;
}
