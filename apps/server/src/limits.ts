// The limits that docs/server.md states. Each lies well above real use.
import { RequestError } from "./request-error.ts";

/** Of a request's body, and of a message on a socket. */
export const MAX_MEGABYTES = 64;

/** For opening a view, and for reading or writing another system's file. */
export const TIME_LIMIT_SECONDS = 300;

export const timeLimitError = (work: string): RequestError =>
  new RequestError(
    422,
    `${work} was given up at the time limit of ${TIME_LIMIT_SECONDS} seconds. Nothing has changed.`,
  );

const MAX_FEATURES = 20_000;

export function checkFeatureCount(view: string, count: number): void {
  if (count > MAX_FEATURES)
    throw new RequestError(413, `The ${view} view would be over the limit of ${MAX_FEATURES} features.`);
}

/** A token bucket, which holds ten seconds' worth. */
export class Rate {
  readonly #perSecond: number;
  readonly #what: string;
  /** When the bucket will be full again. */
  #full = 0;

  constructor(perSecond: number, what: string) {
    this.#perSecond = perSecond;
    this.#what = what;
  }

  /** Throws a Refusal if there is nothing left. */
  spend(): void {
    const now = performance.now();
    if (this.#full - now > 10_000)
      throw new RequestError(429, `This is over the limit of ${this.#perSecond} ${this.#what} a second.`);
    this.#full = Math.max(this.#full, now) + 1000 / this.#perSecond;
  }
}

export const requestRate = (): Rate => new Rate(200, "requests");
export const messageRate = (): Rate => new Rate(2000, "messages");

/** The modeller allocates a lot, and little of it lives long. */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 192 };
