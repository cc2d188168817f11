// A thread form and the features that it is cut on.
import type { Shape } from "@manyview/cellular";
import type { FeatureModel } from "@manyview/features";
import { coincide, facesOf } from "@manyview/geometry";
import { featureOf } from "@manyview/part";

export const isThreadForm = (model: FeatureModel, { id }: Shape): boolean =>
  model.get(featureOf(id))?.declaration?.class.shape.threadForm !== undefined;

/** Whether a shape has a face on the crest of a form. The form's first primitive is the ring from crest to root. */
export const hasCrestOf = (shape: Shape, form: Shape): boolean =>
  form.extent.primitives
    .slice(0, 1)
    .flatMap(facesOf)
    .some(({ surface }) => surface.kind === "cylinder" && shape.elements.some((own) => coincide(own.surface, surface)));

/** The forms that are cut on a hole or a round. */
export const threadFormsOn = (model: FeatureModel, host: Shape): Shape[] =>
  host.overlappingSet("subtractive").filter((other) => isThreadForm(model, other) && hasCrestOf(host, other));
