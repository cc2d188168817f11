// Authentication: who is calling, and in which role. The store gets only hashes of tokens.
import { createHash, randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Account, Author, Caller, PartSummary, Role, TokenSummary } from "@manyview/part/protocol";
import type { Identity, Store, TokenDetails } from "@manyview/store";
import { z } from "zod";
import { RequestError } from "./request-error.ts";

export const ADMINISTRATOR: Account = {
  id: "00000000-0000-4000-8000-000000000000",
  name: "Administrator",
  administrator: true,
  guest: false,
  email: null,
};

/** 256 random bits cannot be guessed. */
const TOKEN_BYTES = 32;

/** A long working day. Whoever is removed at the sign-on provider can use their browser for at most this long. */
const SIGN_ON_HOURS = 12;

/** An account with its role in one part. */
export interface Member {
  partId: string;
  author: Author;
  role: Role;
}

// Tokens are random and long, so a fast hash is enough.
const hashOf = (token: string): string => createHash("sha256").update(token).digest("hex");

/** The time until the caller's token expires, in milliseconds. */
export const timeLeft = ({ expires }: Caller): number =>
  expires === null ? Infinity : Date.parse(expires) - Date.now();

/**
 * A new token expires no later than the token that created it. But access by single sign-on does not end when its token
 * does, so that sets no limit.
 */
export function expiryFor(creator: Caller, wanted: Date | undefined): Date | null {
  if (creator.expires === null || creator.signedInBy === "provider") return wanted ?? null;
  return new Date(Math.min(wanted?.getTime() ?? Infinity, Date.parse(creator.expires)));
}

export const noSuchPart = (): RequestError =>
  new RequestError(404, "There is no such part, or you have not been invited to it.");

export class Access {
  readonly #store: Store;
  /** It is not stored, so removing the token from the server's settings revokes it. */
  readonly #configuredHash: string | undefined;

  constructor(store: Store, adminToken?: string) {
    this.#store = store;
    this.#configuredHash = adminToken ? hashOf(adminToken) : undefined;
  }

  async issueToken(account: Account, details: TokenDetails): Promise<TokenSummary & { token: string }> {
    const token = randomBytes(TOKEN_BYTES).toString("base64url");
    return { ...(await this.#store.addToken(hashOf(token), account, details)), token };
  }

  /** Returns a token for one browser. Signing out ends that token, and the link goes on working. */
  async signInByLink(caller: Caller, token: string): Promise<string> {
    const { tokenId, signedInBy } = caller;
    if (tokenId === null || signedInBy !== null) return token;
    const details = { label: "A browser, by a link", expires: expiryFor(caller, undefined), linkId: tokenId };
    return (await this.issueToken(caller, { ...details, signedInBy: "link" })).token;
  }

  /** Returns a token for the browser of someone whom the sign-on provider has identified. */
  async signInAs(identity: Identity): Promise<string> {
    const details = {
      label: "A browser, by single sign-on",
      expires: new Date(Date.now() + SIGN_ON_HOURS * 3_600_000),
    };
    const account = await this.#store.accountOfIdentity(identity);
    return (await this.issueToken(account, { ...details, signedInBy: "provider" })).token;
  }

  async authenticate(token: string | undefined): Promise<Caller> {
    if (!token)
      throw new RequestError(401, "A token is needed. Open a sign-in link, or send Authorization: Bearer TOKEN.");
    const hash = hashOf(token);
    if (hash === this.#configuredHash) return { ...ADMINISTRATOR, expires: null, tokenId: null, signedInBy: null };
    const caller = await this.#store.accountOfToken(hash);
    if (!caller) throw new RequestError(401, "This server does not know that token. It may have been revoked.");
    if (timeLeft(caller) <= 0) throw new RequestError(401, `That token expired at ${caller.expires}.`);
    return caller;
  }

  /** A part that the account may not see gets the same error as a part that does not exist. */
  async summary(account: Account, partId: unknown): Promise<PartSummary> {
    const id = z.uuid().safeParse(partId).data;
    const [part] = id === undefined ? [] : await this.#store.listParts(account, id);
    if (!part) throw noSuchPart();
    return part;
  }

  async member(account: Account, partId: unknown): Promise<Member> {
    const { id, role } = await this.summary(account, partId);
    return { partId: id, author: { id: account.id, name: account.name }, role };
  }
}

/** Browsers send the Origin of each request. Other programs send none, and need only their token. */
export function checkOrigin({ headers: { origin, host } }: IncomingMessage, publicUrl: string | undefined): void {
  if (
    origin === undefined ||
    origin === publicUrl ||
    (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())
  )
    return;
  throw new RequestError(403, "The request comes from another site: its Origin header differs from its Host header.");
}

/** The token goes in the URL's fragment. Browsers do not send that, so it reaches no proxy's log. */
export const signInLink = (base: string, partId: string | undefined, token: string): string =>
  `${base}/${partId ? `parts/${partId}` : ""}#token=${token}`;
