// Anchoring: attaches identified features to faces and positions them from the body, as a person would.

import type { Shape } from "@manyview/cellular";
import { attributesOf, Cause, extentAt, inverseSolve, SPAN_FACES } from "@manyview/features";
import { AXES, RESOLUTION } from "@manyview/geometry";
import { featureOf, flattenFeature, mergePatch, type StoredFeature, unflattenFeature } from "@manyview/part";
import { attachedProfile, attachments } from "./attachments.ts";
import { asBlend } from "./blend.ts";
import { measured } from "./datums.ts";
import { drawnBlendOf } from "./identify/drawn-cuts.ts";
import { named, type UnnamedBlend } from "./identify/named-blend.ts";
import type { ProductModel } from "./product-model.ts";
import type { Site } from "./site.ts";
import type { View } from "./view.ts";

/**
 * The feature attached and measured from its surroundings. If it `mayGrow`, it reaches out to the round faces that it
 * opens through, and takes the sizes that its class can inherit. Its solid may then differ.
 */
function attachedAndMeasured(site: Site, stored: StoredFeature, mayGrow: boolean): StoredFeature | undefined {
  const { view, feature } = site;
  const { attach, placement } = attachments(site, mayGrow);
  const { spans, parameters } = placement.class.shape;
  const { position, constraints, derived } = measured({ ...site, placement }, attach);
  // A size that a person has stated on an attached feature is theirs.
  const inherited = mayGrow && !feature.attach ? parameters.filter(({ inherit }) => inherit) : [];
  const unstated = [
    ...AXES.filter((axis) => SPAN_FACES[axis].every((face) => face in attach)).map((axis) => spans[axis]),
    ...inherited.map(({ name }) => name),
    ...derived,
  ];
  const profile = mayGrow ? attachedProfile(site, stored) : undefined;
  const patch = {
    at: null,
    params: Object.fromEntries(unstated.map((name) => [name, null])),
    attach,
    position,
    constraints,
    ...(profile && { profile }),
  };
  const { model } = view;
  const target = { placement, fixedFaces: "all", overrule: true } as const;
  const solved = inverseSolve({ ...mergePatch(stored, patch), id: stored.id }, target, model, model.surroundings());
  return solved ? unflattenFeature(solved.id, flattenFeature(solved)) : undefined;
}

/** Attaching makes the host precede the feature. That must not change the nature of any cell. */
function mayHost(view: View, shape: Shape, other: string): boolean {
  const [host, id] = [view.shapeOf(other), featureOf(shape.id)];
  return (
    !!host &&
    featureOf(other) !== id &&
    !view.model.dependsOn(featureOf(other), id) &&
    (host.precedence < shape.precedence || (host.nature === "subtractive" && shape.nature === "subtractive"))
  );
}

const hostsOf = (view: View, shape: Shape): string[] =>
  shape
    .overlappingSet()
    .sort((a, b) => a.precedence - b.precedence)
    .map((host) => host.id)
    .filter((other) => mayHost(view, shape, other));

/**
 * The blend that a `freeform` stands for, on the faces around it. Unless that is given, it is the blend of another view
 * that has just the same solid.
 */
function namedBlend(product: ProductModel, view: View, id: string, given?: UnnamedBlend): StoredFeature | undefined {
  const { cellular, model } = view;
  const shape = view.shapeOf(id);
  if (!shape) return undefined;
  const key = cellular.keyOf(shape.extent);
  const twin = given ? undefined : cellular.shapesWith(key).find((each) => each.view !== view.name);
  const source = twin && product.views.get(twin.view);
  const blend = given ?? (source && drawnBlendOf(source, twin));
  // A later cut goes through a concave blend, and so must not come to precede it.
  const mayName = (host: string): boolean =>
    !!blend?.convex || (view.shapeOf(host)?.precedence ?? Infinity) < shape.precedence;
  const hosts = (blend ? hostsOf(view, shape).filter(mayName) : []).flatMap((host) => {
    const placement = view.placementOf(host);
    return placement ? [{ id: host, placement }] : [];
  });
  const result = blend && named(id, blend, hosts, model.surroundings());
  const [placement, another] = result?.placements ?? [];
  if (!result || !placement || another || (!given && cellular.keyOf(extentAt(placement)) !== key)) return undefined;
  return { ...result.feature, ...attributesOf(model.get(id)?.stored ?? {}, placement) };
}

/** The feature with its entrances attached to the faces that they lie in, and positioned from the body. */

function anchored(view: View, id: string, mayGrow: boolean): StoredFeature | undefined {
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

  const { feature } = entry.declaration;
  const hosts = hostsOf(view, shape);
  const blend = mayGrow && asBlend(view, entry.stored, placement, hosts);
  if (blend) return blend;

  const body = [...view.bodies].sort().find((other) => mayHost(view, shape, other));
  // A pattern that lies in several cuts goes with none of them. Otherwise an edit of one would move it in the others.
  const isShared = (host: string): boolean =>
    view.shapeOf(host)?.nature === "additive" ||
    entry.instances.every((each) =>
      view
        .shapeOf(each.id)
        ?.overlappingSet()
        .some((other) => featureOf(other.id) === featureOf(host)),
    );
  return attachedAndMeasured(
    { view, feature, shape, placement, hosts: hosts.filter(isShared), body },
    entry.stored,
    mayGrow,
  );
}

/** In mm³. A feature that has only grown into the air changes the part by no more than this rounding. */
const SAME_VOLUME = RESOLUTION;

/** Writes a feature. Returns whether the part has kept its shape. If it has not, the feature is as it was. */
function writeIfHarmless(product: ProductModel, view: View, feature: StoredFeature): boolean {
  const { cellular, model } = view;
  const write = (stored: StoredFeature | null): void => {
    product.write(view, new Map([[feature.id, stored]]), Cause.none);
  };
  const solidOf = (): string | undefined =>
    model
      .get(feature.id)
      ?.instances.map(({ placement }) => cellular.keyOf(extentAt(placement)))
      .join();
  const [before, solid] = [model.get(feature.id)?.stored ?? null, solidOf()];
  write(feature);
  if (solidOf() === solid) return true;
  const volumeWith = (stored: StoredFeature | null): number => {
    write(stored);
    product.order(view);
    return cellular.volume(view.name);
  };
  const isSame = Math.abs(volumeWith(before) - volumeWith(feature)) < SAME_VOLUME;
  if (isSame || (product.views.size > 1 && cellular.inconsistentCells.length === 0)) return true;
  write(before);
  product.order(view);
  return false;
}

/** Attaches and positions features where they stand. `blends` are what some `freeform` features stand for. */
export function anchor(
  product: ProductModel,
  view: View,
  ids: Iterable<string>,
  blends?: ReadonlyMap<string, UnnamedBlend>,
): void {
  product.order(view);
  const write = (feature: StoredFeature | undefined): void => {
    if (feature) product.write(view, new Map([[feature.id, feature]]), Cause.none);
  };
  const isFreeform = (id: string): boolean => view.placementOf(id)?.class === view.strategy.remainder;
  const all = [...ids];
  for (const id of all.filter((each) => !isFreeform(each))) {
    const grown = anchored(view, id, true);
    const exact = grown && writeIfHarmless(product, view, grown) ? undefined : anchored(view, id, false);
    if (exact) writeIfHarmless(product, view, exact);
  }
  // Blends name the faces of the other features, so they come last. One may lie on another.
  for (const id of all.filter(isFreeform)) write(namedBlend(product, view, id, blends?.get(id)));
}
