// A connection is admitted once but lasts long. This ends it when its token or its role does.
import { type Access, type Member, timeLeft } from "../access.ts";
import { Refusal } from "../refusal.ts";

/** In case another node's word of a revocation was lost. */
const REVIEW_EVERY_MS = 60_000;

export interface Applicant {
  token: string | undefined;
  partId: string | undefined;
  dismiss(refusal: Refusal): void;
  ended: Promise<unknown>;
}

interface Standing {
  member: Member;
  lasts: number;
}

export class Admissions {
  readonly #access: Access;
  readonly #admitted = new Map<Applicant, Promise<Standing>>();

  constructor(access: Access) {
    this.#access = access;
  }

  /** The applicant is listed before the first look at its token, so that no revocation slips in between. */
  async admit(applicant: Applicant): Promise<Member> {
    const standing = this.#standingOf(applicant);
    let timer: NodeJS.Timeout | undefined;
    this.#admitted.set(applicant, standing);
    void applicant.ended.then(() => {
      this.#admitted.delete(applicant);
      clearTimeout(timer);
    });
    const { member, lasts } = await standing;
    const end = Date.now() + lasts;
    const plan = (): void => {
      const wait = Math.max(100, Math.min(end - Date.now(), REVIEW_EVERY_MS));
      if (this.#admitted.has(applicant))
        timer = setTimeout(() => this.#review(applicant, member).then(plan), wait).unref();
    };
    plan();
    return member;
  }

  /** Resolves once the account has no connection left that it may not have. */
  async review(accountId: string): Promise<void> {
    await Promise.allSettled(
      [...this.#admitted].map(async ([applicant, standing]) => {
        const { member } = await standing;
        if (member.author.id === accountId) await this.#review(applicant, member);
      }),
    );
  }

  async #review(applicant: Applicant, { role }: Member): Promise<void> {
    try {
      const { member } = await this.#standingOf(applicant);
      if (member.role !== role) throw new Refusal(503, "Your role has changed. Connect again.");
    } catch (error) {
      // Any other error means that the database is away, and then nothing is stored or sent anyway.
      if (error instanceof Refusal) applicant.dismiss(error);
    }
  }

  async #standingOf({ token, partId }: Applicant): Promise<Standing> {
    const caller = await this.#access.authenticate(token);
    return { member: await this.#access.member(caller, partId), lasts: timeLeft(caller) };
  }
}
