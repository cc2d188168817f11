import type { Preview, StoredFeature } from "@manyview/part";
import { useQuery } from "../controls/use-query.ts";
import { useLive, useSession } from "../session.ts";

const MAX_PREVIEWS = 20;
const NONE: Preview[] = [];

/** The viewport and several sections of the form ask for the same preview at once. They share one request. */
const inFlight = new Map<string, Promise<Preview[]>>();

/** The volumes and dimensions of the given features. An earlier result for other features is never returned. */
export function usePreviews(view: string, given: readonly StoredFeature[]): Preview[] {
  const session = useSession();
  const revision = useLive((state) => state.revision);
  const features = given.slice(0, MAX_PREVIEWS);
  const identity = JSON.stringify([view, features.map(({ id }) => id)]);
  const key = JSON.stringify([view, features, revision]);
  async function query(): Promise<[string, Preview[]]> {
    const result =
      inFlight.get(key) ?? session.query<Preview[]>("sketch", { view, features }).finally(() => inFlight.delete(key));
    inFlight.set(key, result);
    return [identity, await result];
  }
  const { value } = useQuery(features.length > 0 && query, key);
  return value?.[0] === identity ? value[1] : NONE;
}
