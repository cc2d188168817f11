// Cuts that another view has already, in a form that the search cannot name: a groove, a floor radius, a mitred
// chamfer. Where such a cut fits the product, it is taken as it was drawn.

import type { CellularModel, Shape } from "@manyview/cellular";
import {
  admissible,
  extentAt,
  type FeatureClass,
  FLOOR_RADIUS_FACE,
  isRefined,
  type Placement,
  storedExtentFrom,
} from "@manyview/features";
import { coincide, facesOf, frameOf, isMirrored, negate, type Surface, WORLD } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { ViewState } from "@manyview/validity";
import type { ViewDefinition } from "../definitions.ts";

const blendClasses = new WeakMap<Placement, FeatureClass>();

/** For a `freeform` that stands for a drawn blend: the class that it is about to get. */
export const blendClassOf = (placement: Placement): FeatureClass | undefined => blendClasses.get(placement);

/** Mirror images have left-handed frames, which a feature cannot state. A symmetric solid is the same with an axis reversed. */
function rightHanded(cellular: CellularModel, placement: Placement): Placement | undefined {
  if (!isMirrored(placement.frame)) return placement;
  const {
    origin,
    axes: [x, , z],
  } = placement.frame;
  return [x, negate(x)]
    .map((axis) => ({ ...placement, frame: frameOf(origin, z, axis) }))
    .find((each) => cellular.keyOf(extentAt(each)) === cellular.keyOf(extentAt(placement)));
}

/** A cut with the fillet that runs round all of its floor, as its floor radius. */
function withFloorFillet({ model }: ViewState, id: string, cut: Placement): Placement | undefined {
  if (
    cut.params.floorRadius ||
    !cut.class.shape.parameters.some(({ name, refines }) => refines && name === "floorRadius")
  )
    return undefined;
  const fillets = [...model.dependentsOf(featureOf(id))]
    .flatMap((each) => model.get(each)?.instances ?? [])
    .map(({ placement }) => placement)
    .filter(({ class: cls }) => cls.nature === "additive" && cls.shape.source === "edge");
  const roundFacesOf = (placement: Placement, name: string): Surface[] =>
    extentAt(placement)
      .primitives.flatMap(facesOf)
      .flatMap((face) => (face.name === name ? [face.surface] : []));
  const drawn = fillets.flatMap((fillet) => roundFacesOf(fillet, "face"));
  return [...new Set(fillets.flatMap(({ params }) => params.radius ?? []))]
    .map((floorRadius) => ({ ...cut, params: { ...cut.params, floorRadius } }))
    .find((each) => {
      const own = admissible(each) ? roundFacesOf(each, FLOOR_RADIUS_FACE) : [];
      return own.length > 0 && own.every((surface) => drawn.some((other) => coincide(surface, other)));
    });
}

/**
 * A shape of some view as a cut of the view with this definition, if the search would not find it. A blend is a
 * `freeform` at first, since the faces that it will name are not there yet.
 */
export function asDrawn(source: ViewState, shape: Shape, { library, strategy }: ViewDefinition): Placement | undefined {
  const drawn = source.placementOf(shape.id);
  if (!drawn || shape.nature !== "subtractive" || drawn.roundEnds || drawn.class !== library.get(drawn.class.name))
    return undefined;
  const { source: form } = drawn.class.shape;
  if (form === "shape") return undefined;
  if (form === "edge") {
    if (shape.extent.primitives.length === 1) return undefined;
    const placement = { class: strategy.remainder, frame: WORLD, params: {}, geometry: storedExtentFrom(shape.extent) };
    blendClasses.set(placement, drawn.class);
    return placement;
  }
  const cut = withFloorFillet(source, shape.id, drawn) ?? drawn;
  return isRefined(cut) || cut.class.shape.identification.by === "never"
    ? rightHanded(source.cellular, cut)
    : undefined;
}
