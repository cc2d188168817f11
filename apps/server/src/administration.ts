// Database administration from the command line: backup, restore, a new sign-in link, and verifying the history.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "@manyview/part";
import type { DeletedPart } from "@manyview/part/protocol";
import { openEmbedded, openPostgres, type Purpose, type Store } from "@manyview/store";
import { Access, ADMINISTRATOR, signInLink } from "./access.ts";
import { type VerifyResult, verify } from "./audit/verify.ts";
import type { ServeOptions } from "./serve.ts";

export type DatabaseLocation = Pick<ServeOptions, "dataDir" | "databaseUrl">;

async function withStore<Result>(
  { dataDir, databaseUrl }: DatabaseLocation,
  use: (store: Store) => Promise<Result>,
  purpose: Purpose = "read",
): Promise<Result> {
  const store = await (databaseUrl ? openPostgres(databaseUrl, purpose) : openEmbedded(dataDir));
  return use(store).finally(() => store.close());
}

/** Without this check, a mistyped folder would be opened as a new, empty database. */
function requireExisting(location: DatabaseLocation): DatabaseLocation {
  if (location.databaseUrl || existsSync(join(location.dataDir, "database"))) return location;
  throw new InputError(`There is no Manyview database in the folder ${resolve(location.dataDir)}.`);
}

const failWith = (action: string) => (error: Error) =>
  Promise.reject(new InputError(`Cannot ${action}: ${error.message}.`));

/** Returns the number of parts. */
export const backUp = (location: DatabaseLocation, path: string): Promise<number> =>
  withStore(requireExisting(location), (store) => store.backUp(resolve(path)).catch(failWith(`write ${path}`)));

/** Returns the number of parts. */
export async function restore(location: DatabaseLocation, path: string): Promise<number> {
  if (!existsSync(path)) throw new InputError(`There is no file ${path}.`);
  return withStore(location, (store) => store.restore(resolve(path)).catch(failWith(`restore ${path}`)), "restore");
}

/** Revokes all of the administrator's stored tokens. */
export const replaceAdminLink = (location: DatabaseLocation, base: string): Promise<string> =>
  withStore(requireExisting(location), async (store) => {
    await store.revokeTokens(ADMINISTRATOR.id);
    const { token } = await new Access(store).issueToken(ADMINISTRATOR, {
      label: "From the command line",
      expires: null,
    });
    return signInLink(base, undefined, token);
  });

/** Verifies every part, or the one with this id. Calls `onResult` as soon as each is done. Returns the deleted ones. */
export const verifyParts = (
  location: DatabaseLocation,
  partId: string | undefined,
  onResult: (part: { id: string; name: string }, result: VerifyResult) => void,
): Promise<DeletedPart[]> =>
  withStore(requireExisting(location), async (store) => {
    const isChosen = ({ id }: { id: string }): boolean => id === (partId ?? id);
    const parts = (await store.listParts(ADMINISTRATOR)).filter(isChosen);
    const deleted = (await store.listDeletedParts()).filter(isChosen);
    if (partId !== undefined && parts.length + deleted.length === 0)
      throw new InputError(`There is no part with the id ${partId}.`);
    for (const part of parts) onResult(part, await verify(store, part.id));
    return deleted;
  });
