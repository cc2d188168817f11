// Who is calling, and in what role. The store sees only hashes of tokens.
import { createHash, randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Account, Author, Caller, Role, TokenSummary } from "@manyview/part/protocol";
import type { Store } from "@manyview/store";
import { z } from "zod";
import { RequestError } from "./request-error.ts";

export const ADMINISTRATOR: Account = {
  id: "00000000-0000-4000-8000-000000000000",
  name: "Administrator",
  administrator: true,
};

/** Someone at work on a part. */
export interface Member {
  partId: string;
  author: Author;
  role: Role;
}

// Tokens are random and long, so a fast hash is enough.
const hashOf = (token: string): string => createHash("sha256").update(token).digest("hex");

/** In milliseconds. */
export const timeLeft = ({ expires }: Caller): number =>
  expires === null ? Infinity : Date.parse(expires) - Date.now();

export class Access {
  readonly #store: Store;
  /** Not stored, so that taking the token out of the server's settings revokes it. */
  readonly #configuredHash: string | undefined;

  constructor(store: Store, adminToken?: string) {
    this.#store = store;
    this.#configuredHash = adminToken ? hashOf(adminToken) : undefined;
  }

  async issueToken(
    account: Account,
    label: string,
    expires: Date | null = null,
  ): Promise<TokenSummary & { token: string }> {
    const token = randomBytes(32).toString("base64url");
    return { ...(await this.#store.addToken(hashOf(token), account, { label, expires })), token };
  }

  async authenticate(token: string | undefined): Promise<Caller> {
    if (!token)
      throw new RequestError(401, "A token is needed. Open a sign-in link, or send Authorization: Bearer TOKEN.");
    const hash = hashOf(token);
    if (hash === this.#configuredHash) return { ...ADMINISTRATOR, expires: null };
    const caller = await this.#store.accountOfToken(hash);
    if (!caller) throw new RequestError(401, "This server does not know that token. It may have been revoked.");
    if (timeLeft(caller) <= 0) throw new RequestError(401, `That token expired at ${caller.expires}.`);
    return caller;
  }

  /** A part that the account may not see is reported like one that does not exist. */
  async member(account: Account, partId: unknown): Promise<Member> {
    const id = z.uuid().safeParse(partId).data;
    const [part] = id === undefined ? [] : await this.#store.listParts(account, id);
    if (!part) throw new RequestError(404, "There is no such part, or you have not been invited to it.");
    return { partId: part.id, author: { id: account.id, name: account.name }, role: part.role };
  }
}

/** Browsers say which site a request comes from. Other programs send no Origin, and need only their token. */
export function checkOrigin({ headers: { origin, host } }: IncomingMessage): void {
  if (origin === undefined || (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())) return;
  throw new RequestError(403, "The request comes from another site: its Origin differs from its Host.");
}

/** Browsers keep a fragment to themselves, so the token reaches no proxy's log. */
export const signInLink = (base: string, partId: string | undefined, token: string): string =>
  `${base}/${partId ? `parts/${partId}` : ""}#token=${token}`;
