// Anchoring: attaches identified features to faces and positions them from the body, as a person would.

import {
  attachableFaces,
  baseFaceOf,
  Cause,
  faceAt,
  materialDatumOf,
  planeAt,
  SPAN_FACES,
  solvedFor,
} from "@manyview/features";
import { flip, parallel, SIDES } from "@manyview/geometry";
import { featureOf, mergePatch, type StoredFeature } from "@manyview/part";
import { asBlend, facesOn } from "./blend.ts";
import { asDrawnBlend } from "./drawn-blend.ts";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/**
 * The faces of the body to measure from. People usually measure from the left, front and bottom, so those come first.
 */
const DATUMS = ["left", "front", "bottom", "right", "back", "top"];

/** The feature with its entrances attached to the faces that they lie in, and positioned from the body. */
function anchored(product: ProductModel, view: View, id: string): StoredFeature | undefined {
  const entry = view.model.get(id);
  const [first] = entry?.instances ?? [];
  const [placement, shape] = [entry?.placement, first && view.shapeOf(first.id)];
  if (
    !entry?.declaration ||
    !placement ||
    !shape ||
    placement.class.body ||
    placement.class.shape.source === "edge" ||
    entry.declaration.feature.mirror
  )
    return undefined;
  const { class: cls, frame } = placement;
  const { feature } = entry.declaration;
  // Attaching makes the host precede the feature. That must not change the nature of any cell.
  const mayHost = (other: string): boolean => {
    const host = view.shapeOf(other);
    return (
      !!host &&
      featureOf(other) !== id &&
      !view.model.dependsOn(featureOf(other), id) &&
      (host.precedence < shape.precedence || (host.nature === "subtractive" && cls.nature === "subtractive"))
    );
  };
  const hosts = shape
    .overlappingSet()
    .sort((a, b) => a.precedence - b.precedence)
    .map((host) => host.id)
    .filter(mayHost);

  if (cls.shape.source === "shape") return asDrawnBlend(product, view, shape, hosts);
  const blend = asBlend(view, entry.stored, placement, hosts);
  if (blend) return blend;

  const attach = new Map(Object.entries(feature.attach ?? {}));
  const position = new Map(Object.entries(feature.position ?? {}));
  for (const side of SIDES) {
    const face = faceAt(side);
    const wanted = cls.nature === "additive" ? face !== "top" : cls.open.includes(face);
    if (
      !(wanted || face === baseFaceOf(cls)) ||
      !attachableFaces(cls).includes(face) ||
      attach.has(face) ||
      position.has("xyz".charAt(side.axis))
    )
      continue;
    const own = planeAt(placement, side);
    const [host] = facesOn(cls.nature === "additive" && face === baseFaceOf(cls) ? flip(own) : own, hosts, view);
    if (host) attach.set(face, host);
  }

  const body = [...view.bodies].sort().find(mayHost);
  const base = body === undefined ? undefined : view.placementOf(body);
  for (const [axis, key] of [
    [0, "x"],
    [1, "y"],
  ] as const) {
    if (
      !base ||
      Object.keys(feature.constraints ?? {}).length > 0 ||
      position.has(key) ||
      SPAN_FACES[axis].some((face) => attach.has(face))
    )
      continue;
    const datum = DATUMS.find((face) => {
      const surface = materialDatumOf(base, face);
      return surface?.kind === "plane" && parallel(surface.normal, frame.axes[axis]);
    });
    if (datum) position.set(key, { from: `${body}.${datum}`, distance: 0 });
  }

  const derived = SIDES.filter(({ axis }) => SPAN_FACES[axis].every((face) => attach.has(face))).map(({ axis }) => [
    cls.shape.spans[axis],
    null,
  ]);
  const patch = {
    at: null,
    params: Object.fromEntries(derived),
    attach: Object.fromEntries(attach),
    position: Object.fromEntries(position),
  };
  return solvedFor(view.model, { ...mergePatch(entry.stored, patch), id }, placement);
}

/** Attaches and positions features where they stand. No shape changes. */
export function anchor(product: ProductModel, view: View, ids: Iterable<string>): void {
  product.order(view);
  // A blend that was drawn in another view names the faces of the other features, so those come first.
  const isFreeform = (id: string): number => Number(view.placementOf(id)?.class === view.strategy.remainder);
  for (const id of [...ids].sort((a, b) => isFreeform(a) - isFreeform(b))) {
    const feature = anchored(product, view, id);
    if (feature) product.write(view, new Map([[id, feature]]), Cause.none);
  }
}
