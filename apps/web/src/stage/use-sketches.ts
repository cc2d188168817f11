import type { Preview, StoredFeature } from "@manyview/part";
import { useAnswer } from "../controls/use-answer.ts";
import { useLive, useSession } from "../session.ts";

const MOST_SKETCHES = 20;
const NONE: Preview[] = [];

/** The stage and several parts of the form all want the selected feature at once. */
const underWay = new Map<string, Promise<Preview[]>>();

/** The volumes and dimensions of some features as they are given. Those of other features are never returned. */
export function useSketches(view: string, given: readonly StoredFeature[]): Preview[] {
  const session = useSession();
  const revision = useLive((state) => state.revision);
  const features = given.slice(0, MOST_SKETCHES);
  const subject = JSON.stringify([view, features.map(({ id }) => id)]);
  const key = JSON.stringify([view, features, revision]);
  async function ask(): Promise<[string, Preview[]]> {
    const answer =
      underWay.get(key) ?? session.ask<Preview[]>("sketch", { view, features }).finally(() => underWay.delete(key));
    underWay.set(key, answer);
    return [subject, await answer];
  }
  const { value } = useAnswer(features.length > 0 && ask, key);
  return value?.[0] === subject ? value[1] : NONE;
}
