import type { Store } from "@manyview/store";
import { Refusal } from "../refusal.ts";
import type { Past } from "../replica.ts";

export const noEntry = (seq: number): Refusal => new Refusal(404, `The history has no entry ${seq}.`);

/** What makes up a part as it stood after a history entry, without its imported solids. */
export async function updatesAt(store: Store, partId: string, seq: number): Promise<Past> {
  const updates = await store.updatesAt(partId, seq);
  if (updates.length === 0) throw noEntry(seq);
  return { updates };
}

export const pastOf = async (store: Store, partId: string, seq: number): Promise<Past> => ({
  ...(await updatesAt(store, partId, seq)),
  solids: await store.readSolids(partId),
});
