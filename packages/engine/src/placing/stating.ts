// Writes a proposed placement as a feature.
import { attributesOf, type FeatureModel, inverseSolve, type Placement, SPAN_FACES } from "@manyview/features";
import { AXES } from "@manyview/geometry";
import {
  flattenFeature,
  InputError,
  isObject,
  type JsonObject,
  type StoredFeature,
  unflattenFeature,
} from "@manyview/part";

/** What a copy keeps of its original, besides its sizes. */
export function keptFrom(like: StoredFeature | undefined, placement: Placement): JsonObject {
  if (!like) return {};
  const { parameters, source } = placement.class.shape;
  const params = Object.entries(isObject(like.params) ? like.params : {}).filter(([name]) =>
    parameters.some((each) => each.name === name && each.derived === undefined),
  );
  const form = source === "profile" && like.class === placement.class.name && { profile: like.profile };
  return { ...attributesOf(like, placement), params: Object.fromEntries(params), pattern: like.pattern, ...form };
}

/** `start` with the values that give a placement. A size between two attached faces is left out. */
export function stated(model: FeatureModel, start: StoredFeature, placement: Placement): StoredFeature {
  const { name, shape } = placement.class;
  const attach = isObject(start.attach) ? start.attach : {};
  const spanned = AXES.filter((axis) => SPAN_FACES[axis].every((face) => face in attach)).map(
    (axis) => `params.${shape.spans[axis]}`,
  );
  const tidied = (feature: StoredFeature): StoredFeature =>
    unflattenFeature(
      start.id,
      [...flattenFeature(feature)].filter(([key]) => !spanned.includes(key)),
    );
  const solved = inverseSolve(
    tidied(start),
    { placement, fixedFaces: "all", overrule: true },
    model,
    model.surroundings(),
  );
  if (!solved) throw new InputError(`A ${name} of these sizes does not fit there.`);
  return tidied(solved);
}
