import { InputError } from "@manyview/part";

/** A request that is turned down. The message is fit to show, and the status is HTTP's. */
export class RequestError extends Error {
  override readonly name = "RequestError";
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const unavailable = (): RequestError =>
  new RequestError(503, "The part is not available just now, so this request may not have taken effect. Try again.");

/** A result or a refusal, in a form that survives the way from one thread to another. */
export type Reply<Value = unknown> = { value: Value } | { status: number; message: string };

export async function replyOf<Value>(work: () => Value): Promise<Reply<Awaited<Value>>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (error instanceof RequestError) return { status: error.status, message: error.message };
    if (error instanceof InputError) return { status: 400, message: error.message };
    throw error;
  }
}

export function unwrap<Value>(reply: Reply<Value>): Value {
  if ("status" in reply) throw new RequestError(reply.status, reply.message);
  return reply.value;
}
