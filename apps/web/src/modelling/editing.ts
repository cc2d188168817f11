// What all sections of a feature's form need: the feature's values, and functions to write and preview them.
import {
  type ClassDescription,
  type FeatureReport,
  featureOf,
  flattenFeature,
  type Json,
  type Part,
  type StoredFeature,
  withValues,
} from "@manyview/part";
import { writeValue } from "@manyview/part/document";
import { useLive, usePart, useReadOnlyReason, useSession } from "../session.ts";

export type Values = Record<string, Json>;

export interface Editing {
  part: Part;
  view: string;
  feature: StoredFeature;
  description: ClassDescription | undefined;
  /** The feature's instances in the engine's last report. Empty if it could not be placed, or is not reported yet. */
  instances: FeatureReport[];
  readOnly: boolean;
  /** Reads a value by its flat key, such as `params.depth`. */
  get(key: string): Json | undefined;
  /** Writes some values as one edit. A null value removes its key. */
  set(values: Values): void;
  /** Previews the feature with these values. Without values, ends the preview. */
  preview(values?: Values): void;
}

/**
 * If a pocket gets too narrow for its corner radius, the radius shrinks too. The user wants round ends, not an error.
 */
function withFittingCorners(flat: Map<string, Json>, values: Values): Values {
  const [size, radius] = [values["params.width"] ?? values["params.length"], flat.get("params.cornerRadius")];
  const isTight = typeof size === "number" && typeof radius === "number" && radius > size / 2;
  return isTight ? { ...values, "params.cornerRadius": size / 2 } : values;
}

export function useEditing(view: string, feature: StoredFeature): Editing {
  const { live, ui, describe } = useSession();
  const placed = useLive(({ report }) => report?.views[view]?.features);
  const flat = flattenFeature(feature);
  return {
    part: usePart(),
    view,
    feature,
    description: describe(feature.class, view),
    instances: placed?.filter(({ id }) => featureOf(id) === feature.id) ?? [],
    readOnly: useReadOnlyReason(view) !== undefined,
    get: (key) => flat.get(key),
    set: (values) =>
      live.edit((doc) => {
        for (const [key, value] of Object.entries(withFittingCorners(flat, values)))
          writeValue(doc, view, feature.id, key, value);
      }),
    preview: (values) =>
      ui.setState({
        preview: values && { view, features: [withValues(feature, Object.entries(withFittingCorners(flat, values)))] },
      }),
  };
}

/** Adds a word to a list such as `locked`, or takes it out. */
export function toggled(list: Json | undefined, word: string): Json {
  const words = Array.isArray(list) ? list : [];
  const next = words.includes(word) ? words.filter((each) => each !== word) : [...words, word];
  return next.length > 0 ? next : null;
}
