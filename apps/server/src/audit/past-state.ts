import type { Store } from "@manyview/store";
import type { PastState } from "../replica.ts";
import { RequestError } from "../request-error.ts";

export const noEntry = (seq: number): RequestError => new RequestError(404, `The history has no entry ${seq}.`);

/** The updates that give the part after a history entry. Imported solids are left out. */
export async function updatesAt(store: Store, partId: string, seq: number): Promise<PastState> {
  const updates = await store.updatesAt(partId, seq);
  if (updates.length === 0) throw noEntry(seq);
  return { updates };
}

export const pastStateAt = async (store: Store, partId: string, seq: number): Promise<PastState> => ({
  ...(await updatesAt(store, partId, seq)),
  solids: await store.readSolids(partId),
});
