// Cuts that another view has already, in a form that the search cannot name: a groove, a floor radius, a mitred
// chamfer. Where such a cut fits the product, it is taken as it was drawn.

import type { CellularModel, Shape } from "@manyview/cellular";
import {
  admissible,
  extentAt,
  FLOOR_RADIUS_FACE,
  ifPlaceable,
  isRefined,
  namedEdges,
  type Placement,
} from "@manyview/features";
import {
  boundsOf,
  boundsOverlap,
  coincide,
  exactBounds,
  facesOf,
  frameOf,
  inflate,
  isMirrored,
  negate,
  pointOn,
  RESOLUTION,
  type Surface,
  unite,
} from "@manyview/geometry";
import { edgeNamesOf, featureOf } from "@manyview/part";
import type { ViewState } from "@manyview/validity";
import { identifiable, type ViewDefinition } from "../definitions.ts";
import { type BlendEdge, type Identified, standInFor, type UnnamedBlend } from "./named-blend.ts";

/** The blend that has a shape, by the surfaces of its edges. Of a blend on a pattern, only the edges of that instance. */
export function drawnBlendOf({ model }: ViewState, shape: Shape): UnnamedBlend | undefined {
  const { declaration, placement } = model.get(featureOf(shape.id)) ?? {};
  if (!placement || declaration?.class.shape.source !== "edge") return undefined;
  const bounds = inflate(unite(shape.extent.primitives.map(exactBounds)), RESOLUTION);
  const all =
    ifPlaceable(() =>
      namedEdges(model.surroundings(), edgeNamesOf(declaration.feature), "edges", declaration.feature.after),
    )?.edges ?? [];
  const edges = all.flatMap(({ convex, path, range, corner, sides: [first, second] }): BlendEdge[] => {
    const point = pointOn(path, (range[0] + range[1]) / 2, corner);
    return convex && boundsOverlap(bounds, boundsOf([point]))
      ? [{ surfaces: [first.surface, second.surface], point }]
      : [];
  });
  const sizes = declaration.class.shape.parameters.flatMap(({ name, derived }) =>
    placement.params[name] === undefined || derived !== undefined ? [] : [[name, placement.params[name]]],
  );
  return { class: declaration.class, params: Object.fromEntries(sizes), edges, convex: true };
}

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
 * A shape of some view as a cut of the view with this definition, 
if the search might not find it. */
export function asDrawn(
  source: ViewState,
  shape: Shape,
  { library, strategy }: ViewDefinition,
): Identified | undefined {
  const drawn = source.placementOf(shape.id);
  if (!drawn || shape.nature !== "subtractive" || drawn.roundEnds || drawn.class !== library.get(drawn.class.name))
    return undefined;
  const { source: form } = drawn.class.shape;
  if (form === "shape") return undefined;
  if (form === "edge") {
    const blend = shape.extent.primitives.length > 1 ? drawnBlendOf(source, shape) : undefined;
    return blend && standInFor(blend, strategy.remainder, "subtractive", shape.extent);
  }
  const cut = withFloorFillet(source, shape.id, drawn) ?? drawn;

  return isRefined(cut) || !identifiable(cut.class) || cut.class.shape.family === "stepped_hole"
    ? rightHanded(source.cellular, cut)
    : undefined;
}
