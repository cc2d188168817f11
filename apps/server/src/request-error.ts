import { InputError } from "@manyview/part";

/** An expected error in a request or a socket message. It has a message for the user, and an HTTP status. */
export class RequestError extends Error {
  override readonly name = "RequestError";
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const unavailable = (cause = "The part is not available at the moment"): RequestError =>
  new RequestError(503, `${cause}. This request may or may not have been applied. Try again.`);

/** A result or a RequestError as plain data, because an error loses its class when it is sent to another thread. */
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
