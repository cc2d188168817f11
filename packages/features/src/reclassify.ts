// Rewrites features when one of them gets another class or solid, or is removed. What people stated is kept where
// possible.

import { AXES, coincide, parallel, SIDES, sameDirection, sameOrientation, type Vec3 } from "@manyview/geometry";
import {
  asText,
  equalJson,
  featureOf,
  flattenFeature,
  isObject,
  type Json,
  type JsonObject,
  mergePatch,
  type StoredFeature,
  splitFaceReference,
  unflattenFeature,
} from "@manyview/part";
import { directionOf, equivalentFrames, placeAs, withoutClass } from "./classify.ts";
import { declare } from "./declaration.ts";
import type { Instance, Placement } from "./feature-class.ts";
import type { FeatureModel } from "./feature-model.ts";
import { inverseSolve } from "./inverse-solve.ts";
import { attachableFaces, datumOf, faceAt, facesAt, openFaces, SPAN_FACES, sameGeometry, sideOf } from "./placement.ts";
import { sketchOf } from "./shape-geometry.ts";
import { storedProfile } from "./sketch.ts";
import { solve } from "./solving/solver.ts";
import { threadSideOf } from "./threads.ts";
import { ifPlaceable, Unplaceable } from "./unplaceable.ts";

/**
 * The attributes that people give a feature: its name, note, thread, tool and so on. They stay with it when its shape
 * changes.
 */
export function attributesOf(
  { name, note, data, thread, locked, forbid, allow, tool, setup, shop, intents }: JsonObject,
  { class: cls }: Placement,
): JsonObject {
  const lockable = ["position", ...cls.shape.parameters.map((parameter) => parameter.name)];
  const locks = Array.isArray(locked) ? locked.filter((each) => lockable.includes(asText(each))) : [];
  const kept = {
    name,
    note,
    data,
    forbid,
    allow,
    tool,
    setup,
    shop: cls.raw ? shop : undefined,
    intents: cls.body ? intents : undefined,
    thread: threadSideOf(cls) ? thread : undefined,
    locked: locks.length > 0 ? locks : undefined,
  };
  return Object.fromEntries(Object.entries(kept).filter(([, value]) => value !== undefined));
}

/** A feature, with its keys in the usual order, that comes out at a placement. */
export function solvedFor(
  model: FeatureModel,
  feature: StoredFeature,
  placement: Placement,
  was?: Placement,
  overrule = true,
): StoredFeature {
  const stored = inverseSolve(feature, { placement, fixedFaces: "all", overrule }, model, model.surroundings(), was);
  if (!stored) throw new Error(`A ${placement.class.name} was given a shape that it cannot have`);
  return unflattenFeature(stored.id, flattenFeature(stored));
}

/** A feature that is placed by coordinates alone, and so depends on nothing. */
export function unattachedFeature(
  model: FeatureModel,
  id: string,
  placement: Placement,
  extras: JsonObject = {},
): StoredFeature {
  const { class: cls, geometry } = placement;
  const drawn = cls.shape.source === "profile" && !cls.profile;
  const form = drawn
    ? { profile: storedProfile(sketchOf(placement), model.surroundings().unit, cls.openWalls !== "all") }
    : cls.shape.source === "shape" && { shape: geometry as Json };
  return solvedFor(model, { id, class: cls.name, ...extras, ...form }, placement);
}

/** The placement in the orientation that the feature had before, if its class allows that. */
function orientedLike(placement: Placement, was: Placement): Placement | undefined {
  const unclassified = withoutClass(placement);
  const alike =
    unclassified.family === "box"
      ? sameOrientation
      : (a: Placement["frame"], b: Placement["frame"]): boolean => sameDirection(a.axes[2], b.axes[2]);
  const reoriented = equivalentFrames(unclassified).some((frame) => alike(frame, was.frame))
    ? placeAs(unclassified, placement.class, was.frame)
    : undefined;
  const entrances = (each: Placement): Vec3[] =>
    openFaces(each)
      .flatMap((face) => sideOf(each.class, face) ?? [])
      .map((side) => directionOf(each.frame, side));
  return reoriented &&
    entrances(reoriented).every((each) => entrances(placement).some((other) => sameDirection(each, other)))
    ? reoriented
    : undefined;
}

/** The feature's own keys under the names that its faces and sizes have in the new placement. */
function renamed(model: FeatureModel, stored: StoredFeature, was: Placement, now: Placement): StoredFeature {
  const { feature } = declare(stored, model.library, model.view);
  const faces = new Map(
    SIDES.map((side) => [
      faceAt(side),
      SIDES.filter((each) => sameDirection(directionOf(now.frame, each), directionOf(was.frame, side))).map(faceAt)[0],
    ]),
  );
  const sizes = new Map(
    AXES.map((axis) => [
      was.class.shape.spans[axis],
      AXES.filter((each) => parallel(now.frame.axes[each], was.frame.axes[axis])).map(
        (each) => now.class.shape.spans[each],
      )[0],
    ]),
  );
  const own = now.class.shape.parameters.filter(({ derived }) => derived === undefined).map(({ name }) => name);
  const size = (name: string): string | undefined => (sizes.has(name) ? sizes.get(name) : name);
  // A face that was open and is now closed is a floor or a wall, which is attached to nothing.
  const attachable = (old: string, face: string | undefined): face is string =>
    face !== undefined &&
    attachableFaces(now.class).includes(face) &&
    (!openFaces(was).includes(old) || openFaces(now).includes(face));
  const attach = Object.fromEntries(
    Object.entries(feature.attach ?? {}).flatMap(([old, to]) =>
      attachable(old, faces.get(old)) ? [[faces.get(old), to]] : [],
    ),
  );
  const held = AXES.filter((axis) => SPAN_FACES[axis].some((face) => face in attach)).map(
    (axis) => now.frame.axes[axis],
  );
  const position = Object.entries(feature.position ?? {}).filter(([, { from }]) => {
    const datum = ifPlaceable(() => model.surroundings().face(from));
    return datum?.kind === "plane" && !held.some((axis) => parallel(axis, datum.normal));
  });
  const constraints = Object.entries(isObject(stored.constraints) ? stored.constraints : {}).flatMap(([name, each]) => {
    const original = feature.constraints?.[name];
    const face = original && "face" in original ? (faces.get(original.face) ?? original.face) : undefined;
    const parameter = original?.type === "dimension" ? size(original.parameter) : undefined;
    const known =
      (face === undefined || [...facesAt(now), "axis"].includes(face)) &&
      (original?.type !== "dimension" || own.includes(parameter ?? ""));
    return known && isObject(each) ? [[name, mergePatch(each, { face, parameter })]] : [];
  });
  const same = sameOrientation(was.frame, now.frame);
  const rewritten = {
    ...attributesOf({ ...stored, locked: feature.locked?.map((name) => size(name) ?? "") }, now),
    class: now.class.name,
    params: Object.fromEntries(
      Object.entries(feature.params).flatMap(([name, value]) =>
        own.includes(size(name) ?? "") ? [[size(name), value]] : [],
      ),
    ),
    attach,
    position: Object.fromEntries(position),
    constraints: Object.fromEntries(constraints),
    ...(same && { at: stored.at, pattern: stored.pattern }),
    profile: stored.profile,
    mirror: stored.mirror,
    prevails: stored.prevails,
  };
  // A merge patch would drop the nulls inside `data`.
  return { ...mergePatch({}, rewritten), ...(stored.data !== undefined && { data: stored.data }), id: stored.id };
}

/**
 * The feature rewritten for another placement. Unless `overrule` is set, a lock or a formula against it throws a
 * ChangeRefused.
 */
export function reclassify(
  model: FeatureModel,
  stored: StoredFeature,
  was: Placement,
  placement: Placement,
  overrule: boolean,
): StoredFeature {
  if (
    was.class.shape.source !== placement.class.shape.source ||
    !sameGeometry(was.geometry, placement.geometry) ||
    placement.class.shape.source === "shape"
  )
    return solvedFor(
      model,
      unattachedFeature(model, stored.id, placement, attributesOf(stored, placement)),
      placement,
      was,
      overrule,
    );
  const now = orientedLike(placement, was) ?? placement;
  return solvedFor(
    model,
    renamed(model, stored, was, now),
    now,
    sameOrientation(was.frame, now.frame) ? was : undefined,
    overrule,
  );
}

/** Renames the references to the faces of reclassified features. */
function redirected(stored: StoredFeature, moved: ReadonlyMap<string, readonly [Placement, Placement]>): StoredFeature {
  const rename = (key: string, value: unknown): unknown => {
    if (typeof value !== "string" || ["id", "name", "note", "class", "setup"].includes(key)) return value;
    const { feature, face } = splitFaceReference(value);
    const [was, now] = moved.get(featureOf(feature)) ?? [];
    const old = was && facesAt(was).includes(face) ? datumOf(was, face) : undefined;
    const successor =
      now &&
      old &&
      [face, ...facesAt(now)].find((name) => [datumOf(now, name)].some((datum) => datum && coincide(datum, old)));
    return successor ? `${feature}.${successor}` : value;
  };
  return {
    ...JSON.parse(JSON.stringify({ ...stored, data: undefined }, rename)),
    ...(stored.data && { data: stored.data }),
  };
}

/** Some replacements and removals, with the further edits that keep their dependents in place. */
export function keepingDependents(
  model: FeatureModel,
  replaced: ReadonlyMap<string, StoredFeature | null>,
): Map<string, StoredFeature | null> {
  const edits = new Map(replaced);
  const placed = new Map<string, readonly Instance[] | undefined>();
  const moved = new Map<string, readonly [Placement, Placement]>();
  const surroundings = model.surroundings(placed);
  for (const id of model.dependencySet(replaced.keys()).sorted) {
    const entry = model.get(id);
    if (!replaced.has(id) && entry?.placement) {
      const stored = inverseSolve(
        redirected(entry.stored, moved),
        { placement: entry.placement, fixedFaces: "all", overrule: true },
        model,
        surroundings,
      );
      if (!equalJson(stored, entry.stored)) edits.set(id, stored);
    }
    const stored = edits.get(id);
    if (stored === undefined) continue;
    const solved = stored ? solve(declare(stored, model.library, model.view), surroundings) : undefined;
    placed.set(id, solved instanceof Unplaceable ? [] : solved);
    const [was, now] = [entry?.instances[0]?.placement, placed.get(id)?.[0]?.placement];
    if (was && now) moved.set(id, [was, now]);
  }
  return edits;
}
