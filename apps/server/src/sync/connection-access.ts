// A connection lasts long after its first check. This closes it when its token expires or is revoked, or its role
// changes.
import { type Access, type Member, timeLeft } from "../access.ts";
import { RequestError } from "../request-error.ts";

/** Each connection is checked this often, in case another node's notification of a revocation was lost. */
const RECHECK_EVERY_MS = 60_000;
/** Prevents a busy loop when a token has expired but the database cannot be reached to confirm it. */
const MIN_RECHECK_DELAY_MS = 100;

export interface Connection {
  token: string | undefined;
  partId: string | undefined;
  close(error: RequestError): void;
  ended: Promise<unknown>;
}

interface Grant {
  member: Member;
  expiresInMs: number;
}

export class ConnectionAccess {
  readonly #access: Access;
  readonly #connections = new Map<Connection, Promise<Grant>>();

  constructor(access: Access) {
    this.#access = access;
  }

  /** The connection is registered before its first check finishes, so that a revocation in between is not missed. */
  async authorise(connection: Connection): Promise<Member> {
    const grant = this.#grantFor(connection);
    let timer: NodeJS.Timeout | undefined;
    this.#connections.set(connection, grant);
    void connection.ended.then(() => {
      this.#connections.delete(connection);
      clearTimeout(timer);
    });
    const { member, expiresInMs } = await grant;
    const end = Date.now() + expiresInMs;
    const scheduleRecheck = (): void => {
      const wait = Math.max(MIN_RECHECK_DELAY_MS, Math.min(end - Date.now(), RECHECK_EVERY_MS));
      if (this.#connections.has(connection))
        timer = setTimeout(() => this.#recheck(connection, member).then(scheduleRecheck), wait).unref();
    };
    scheduleRecheck();
    return member;
  }

  /** Checks the account's connections again. Resolves once those that are no longer allowed are closed. */
  async recheck(accountId: string): Promise<void> {
    await Promise.allSettled(
      [...this.#connections].map(async ([connection, grant]) => {
        const { member } = await grant;
        if (member.author.id === accountId) await this.#recheck(connection, member);
      }),
    );
  }

  async #recheck(connection: Connection, { role }: Member): Promise<void> {
    try {
      const { member } = await this.#grantFor(connection);
      if (member.role !== role) throw new RequestError(503, "Your role has changed. Connect again.");
    } catch (error) {
      // Any other error means that the database cannot be reached. Then nothing is stored or sent anyway.
      if (error instanceof RequestError) connection.close(error);
    }
  }

  async #grantFor({ token, partId }: Connection): Promise<Grant> {
    const caller = await this.#access.authenticate(token);
    return { member: await this.#access.member(caller, partId), expiresInMs: timeLeft(caller) };
  }
}
