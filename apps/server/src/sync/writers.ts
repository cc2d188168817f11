// Which account owns each Yjs client id. If someone wrote under a colleague's id, Yjs would ignore the colleague's next
// edits as duplicates.
import type { LogRecord } from "@manyview/store";
import { parseUpdateMeta } from "yjs";
import { RequestError } from "../request-error.ts";

export type WriterList = [client: number, accountId: string][];

/** The owner of the client ids under which the server stamps. */
const NO_ACCOUNT = "";

export class Writers {
  readonly #accounts: Map<number, string>;

  constructor(known: WriterList = []) {
    this.#accounts = new Map(known);
  }

  track({ basis, author, update, stamp }: LogRecord): void {
    if (stamp !== undefined) this.#accounts.set(stamp, NO_ACCOUNT);
    if (basis === null) for (const client of parseUpdateMeta(update).to.keys()) this.#accounts.set(client, author.id);
  }

  /** Throws a RequestError. */
  authorise(clients: number[], accountId: string): void {
    const taken = clients.find((client) => (this.#accounts.get(client) ?? accountId) !== accountId);
    if (taken !== undefined) throw new RequestError(403, `The client id ${taken} belongs to another account.`);
  }

  list(): WriterList {
    return [...this.#accounts];
  }
}
