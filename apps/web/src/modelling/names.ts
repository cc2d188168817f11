// The names to show for features. The report gives a feature without a name that of its counterpart.
import { featureOf } from "@manyview/part";
import { useMemo } from "react";
import { useLive } from "../session.ts";

/** The names by feature id. Features without a name are left out. */
export function useNames(view: string): Map<string, string> {
  const features = useLive(({ report }) => report?.views[view]?.features);
  return useMemo(() => new Map(features?.flatMap(({ id, name }) => (name ? [[featureOf(id), name]] : []))), [features]);
}
