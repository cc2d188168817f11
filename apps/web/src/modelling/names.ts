// The names to show for features. An identified feature without a name takes that of its counterpart, if it has only
// one.
import { featureOf } from "@manyview/part";
import { useMemo } from "react";
import { useLive } from "../session.ts";

/** The names by feature id. Features without a name are left out. */
export function useNames(view: string): Map<string, string> {
  const views = useLive(({ report }) => report?.views);
  return useMemo(() => {
    const given = new Map(
      Object.entries(views ?? {}).flatMap(([each, { features }]) =>
        features.map(({ id, name }) => [`${each}.${id}`, name]),
      ),
    );
    return new Map(
      views?.[view]?.features.flatMap(({ id, name, counterparts = {} }) => {
        const sole = Object.entries(counterparts).filter(([, ids]) => ids.length === 1);
        const called = name || sole.map(([other, [its]]) => given.get(`${other}.${its}`)).find(Boolean);
        return called ? [[featureOf(id), called]] : [];
      }),
    );
  }, [views, view]);
}
