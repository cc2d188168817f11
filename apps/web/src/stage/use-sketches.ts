import type { Sketch, StoredFeature } from "@manyview/part";
import { useAnswer } from "../controls/use-answer.ts";
import { useLive, useSession } from "../session.ts";

const MOST_SKETCHES = 20;
const NONE: Sketch[] = [];

/** The volumes and dimensions of some features as they are given. Those of other features are never returned. */
export function useSketches(view: string, given: readonly StoredFeature[]): Sketch[] {
  const session = useSession();
  const revision = useLive((state) => state.revision);
  const features = given.slice(0, MOST_SKETCHES);
  const subject = JSON.stringify([view, features.map(({ id }) => id)]);
  const ask = async (): Promise<[string, Sketch[]]> => [subject, await session.ask("sketch", { view, features })];
  const { value } = useAnswer(features.length > 0 && ask, [view, features, revision]);
  return value?.[0] === subject ? value[1] : NONE;
}
