// The limits that docs/operations.md lists. Each is well above normal use.
import { RequestError } from "./request-error.ts";

/** The largest request body, and the largest message on a socket. */
export const MAX_MEGABYTES = 64;

/** The limit for what the main thread parses, because all parts wait meanwhile: every body but files and operations. */
export const MAX_SMALL_MEGABYTES = 1;
export const isSmall = (bytes: Uint8Array): boolean => bytes.length <= MAX_SMALL_MEGABYTES * 2 ** 20;

/** For names, labels and ids, which are shown on one line. */
export const MAX_NAME_LENGTH = 200;

/** For opening a view, and for reading or writing another system's file. */
export const TIME_LIMIT_SECONDS = 300;

export const timeLimitError = (work: string): RequestError =>
  new RequestError(422, `${work} was stopped at the time limit of ${TIME_LIMIT_SECONDS} seconds. Nothing has changed.`);

/** The Retry-After header of a 429 or 503. A rate limit recovers, and a part usually reloads, within this time. */
export const RETRY_AFTER_SECONDS = 1;

/** In one view. It bounds the memory and the loading time of a part. */
const MAX_FEATURES = 20_000;

export function checkFeatureCount(view: string, count: number): void {
  if (count > MAX_FEATURES)
    throw new RequestError(413, `The ${view} view would be over the limit of ${MAX_FEATURES} features.`);
}

/** The rates stop a script that runs out of control. Dragging in the workbench stays far below them. */
const REQUESTS_PER_SECOND = 200;
const MESSAGES_PER_SECOND = 2000;
/** A client may use this much time's allowance at once, for example when it loads a long list. */
const BURST_MS = 10_000;

/** A rate limiter that works as a token bucket. */
export class Rate {
  readonly #perSecond: number;
  readonly #what: string;
  /** When the bucket will be full again. */
  #full = 0;

  constructor(perSecond: number, what: string) {
    this.#perSecond = perSecond;
    this.#what = what;
  }

  /** Takes one token. Throws a RequestError if the bucket is empty. */
  spend(): void {
    const now = performance.now();
    if (this.#full - now > BURST_MS)
      throw new RequestError(429, `You are over the limit of ${this.#perSecond} ${this.#what} a second.`);
    this.#full = Math.max(this.#full, now) + 1000 / this.#perSecond;
  }
}

export const requestRate = (): Rate => new Rate(REQUESTS_PER_SECOND, "requests");
export const messageRate = (): Rate => new Rate(MESSAGES_PER_SECOND, "messages");

/** The modeller makes many short-lived objects. A large young generation makes garbage collection less frequent. */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 192 };
