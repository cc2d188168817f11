/** A request that is turned down. The message is fit to show, and the status is HTTP's. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const unavailable = (): Refusal =>
  new Refusal(503, "The part is not available just now, so this request may not have taken effect. Try again.");
