// The y-websocket wire format.
import { parse } from "@manyview/part";
import { type ClientMessage, clientMessageSchema, WORKBENCH_MESSAGE } from "@manyview/part/protocol";
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { messageYjsSyncStep1, messageYjsSyncStep2, messageYjsUpdate } from "y-protocols/sync";
import { isSmall, MAX_SMALL_MEGABYTES } from "../limits.ts";
import { RequestError } from "../request-error.ts";

const SYNC = 0;
const AWARENESS = 1;

/** The numbers at the start of each standard y-websocket message. */
const HEADERS = {
  stateVector: [SYNC, messageYjsSyncStep1],
  missing: [SYNC, messageYjsSyncStep2],
  update: [SYNC, messageYjsUpdate],
  awareness: [AWARENESS],
} as const;

type YjsMessageType = keyof typeof HEADERS;
export type Message = { type: YjsMessageType; payload: Uint8Array } | ClientMessage;

export function encodeYjsMessage(type: YjsMessageType, payload: Uint8Array): Uint8Array {
  return encoding.encode((encoder) => {
    for (const number of HEADERS[type]) encoding.writeVarUint(encoder, number);
    encoding.writeVarUint8Array(encoder, payload);
  });
}

export function decodeMessage(data: Uint8Array): Message {
  // A copy, because lib0 reads on past the end of a view into the buffer behind it.
  const decoder = decoding.createDecoder(new Uint8Array(data));
  const first = decoding.readVarUint(decoder);
  const second = first === SYNC ? decoding.readVarUint(decoder) : undefined;
  const type = (Object.keys(HEADERS) as YjsMessageType[]).find(
    (key) => HEADERS[key][0] === first && HEADERS[key][1] === second,
  );
  if (!isSmall(data) && type !== "update" && type !== "missing")
    throw new RequestError(400, `A message other than an edit is over the limit of ${MAX_SMALL_MEGABYTES} MB.`);
  if (first === WORKBENCH_MESSAGE) return parse(clientMessageSchema, decoding.readAny(decoder), "The message");
  if (!type) throw new RequestError(400, "The message is of an unknown type.");
  return { type, payload: decoding.readVarUint8Array(decoder).slice() };
}
