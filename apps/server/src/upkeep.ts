// What an administrator does to a database from the command line.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "@manyview/part";
import { openEmbedded, openPostgres, type Store } from "@manyview/store";
import { Access, ADMINISTRATOR, signInLink } from "./access.ts";
import { type Audit, verify } from "./audit/verify.ts";
import type { ServeOptions } from "./serve.ts";

export type Whereabouts = Pick<ServeOptions, "dataDir" | "databaseUrl">;

async function withStore<Result>(
  { dataDir, databaseUrl }: Whereabouts,
  use: (store: Store) => Promise<Result>,
): Promise<Result> {
  const store = await (databaseUrl ? openPostgres(databaseUrl) : openEmbedded(dataDir));
  return use(store).finally(() => store.close());
}

/** A mistyped folder must not pass for an empty database. */
function existing(where: Whereabouts): Whereabouts {
  if (where.databaseUrl || existsSync(join(where.dataDir, "database"))) return where;
  throw new InputError(`There is no Manyview database in the folder ${resolve(where.dataDir)}.`);
}

const failing = (deed: string) => (error: Error) => Promise.reject(new InputError(`Cannot ${deed}: ${error.message}.`));

/** This and the next return the number of parts. */
export const backUp = (where: Whereabouts, path: string): Promise<number> =>
  withStore(existing(where), (store) => store.backUp(resolve(path)).catch(failing(`write ${path}`)));

export async function restore(where: Whereabouts, path: string): Promise<number> {
  if (!existsSync(path)) throw new InputError(`There is no file ${path}.`);
  return withStore(where, (store) => store.restore(resolve(path)).catch(failing(`restore ${path}`)));
}

/** Revokes all of the administrator's stored tokens. */
export const replaceAdminLink = (where: Whereabouts, base: string): Promise<string> =>
  withStore(existing(where), async (store) => {
    await store.revokeTokens(ADMINISTRATOR.id);
    const { token } = await new Access(store).issueToken(ADMINISTRATOR, "From the command line");
    return signInLink(base, undefined, token);
  });

/** Tells of each part, or of the one with this id, as soon as it is checked. */
export const verifyParts = (
  where: Whereabouts,
  partId: string | undefined,
  tell: (part: { id: string; name: string }, audit: Audit) => void,
): Promise<void> =>
  withStore(existing(where), async (store) => {
    const parts = (await store.listParts(ADMINISTRATOR)).filter(({ id }) => id === (partId ?? id));
    if (partId !== undefined && parts.length === 0) throw new InputError(`There is no part with the id ${partId}.`);
    for (const part of parts) tell(part, await verify(store, part.id));
  });
