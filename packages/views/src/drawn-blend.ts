// Gives a view the chamfer or fillet that another view has drawn, on its own faces.

import type { Shape } from "@manyview/cellular";
import {
  attributesOf,
  declare,
  extentAt,
  ifPlaceable,
  isInnerFace,
  isOpen,
  namedEdges,
  shortestPairs,
  solve,
  Unplaceable,
} from "@manyview/features";
import {
  boundsOf,
  boundsOverlap,
  coincide,
  exactBounds,
  facesOf,
  inflate,
  pointOn,
  RESOLUTION,
  roundTo,
  type Surface,
  unite,
} from "@manyview/geometry";
import { edgeNamesOf, featureOf, type StoredFeature } from "@manyview/part";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/** The closed faces of some hosts that lie on a surface. */
function facesAlong(surface: Surface, hosts: readonly string[], view: View): string[] {
  return hosts.flatMap((host) => {
    const placement = view.placementOf(host);
    const faces =
      placement && placement.class.shape.source !== "shape" ? extentAt(placement).primitives.flatMap(facesOf) : [];
    return faces
      .filter(
        (face) =>
          placement &&
          !isOpen(placement, face.name) &&
          !isInnerFace(placement, face.name) &&
          coincide(face.surface, surface),
      )
      .map(({ name }) => `${host}.${name}`);
  });
}

/** The blend of another view that has just the solid of a `freeform` shape. Undefined if the hosts lack its edges. */
export function asDrawnBlend(
  product: ProductModel,
  view: View,
  shape: Shape,
  hosts: readonly string[],
): StoredFeature | undefined {
  const { cellular, model } = view;
  const key = cellular.keyOf(shape.extent);
  const twin = cellular.shapesWith(key).find((each) => each.view !== view.name);
  const source = twin && product.views.get(twin.view)?.model;
  const { declaration, placement } = (twin && source?.get(featureOf(twin.id))) ?? {};
  if (!source || !placement || declaration?.class.shape.source !== "edge") return undefined;
  const around = model.surroundings();
  const bounds = inflate(unite(shape.extent.primitives.map(exactBounds)), RESOLUTION);
  const edges = (
    ifPlaceable(() => namedEdges(source.surroundings(), edgeNamesOf(declaration.feature), "edges"))?.edges ?? []
  ).filter(
    ({ convex, path, range, corner }) =>
      convex && boundsOverlap(bounds, boundsOf([pointOn(path, (range[0] + range[1]) / 2, corner)])),
  );
  const pairs = edges.flatMap(({ sides }) => {
    const [firsts = [], seconds = []] = sides.map(({ surface }) => facesAlong(surface, hosts, view));
    const options = firsts.flatMap((a) => seconds.map((b): [string, string] => [a, b]));
    const pair = options.find((each) => ifPlaceable(() => namedEdges(around, [each], "edges")));
    return pair ? [pair] : [];
  });
  if (pairs.length === 0) return undefined;
  const params = Object.fromEntries(
    placement.class.shape.parameters.flatMap(({ name, measure, derived }) => {
      const value = placement.params[name];
      return value === undefined || derived !== undefined
        ? []
        : [[name, roundTo(measure === "length" ? value / around.unit : value)]];
    }),
  );
  const blend = {
    id: shape.id,
    class: declaration.class.name,
    ...attributesOf(model.get(shape.id)?.stored ?? {}, placement),
    params,
    edges: shortestPairs(around, pairs),
  };
  const solved = solve(declare(blend, model.library, model.view), around);
  const [only, ...more] = solved instanceof Unplaceable ? [] : solved;
  return only && more.length === 0 && cellular.keyOf(extentAt(only.placement)) === key ? blend : undefined;
}
