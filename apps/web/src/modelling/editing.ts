// What every part of a feature's form needs: its values, and the ways to write and preview them.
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
  /** As the engine has placed them. */
  instances: FeatureReport[];
  readOnly: boolean;
  /** By its flat key. */
  get(key: string): Json | undefined;
  /** Writes some values as one edit. Null removes one. */
  set(values: Values): void;
  /** Shows the feature as it would be with some values, or no longer. */
  preview(values?: Values): void;
}

/** Narrowing a pocket past its corners makes it round-ended, which is what people mean by it. */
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
