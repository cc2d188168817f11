import { useEffect, useRef, useState } from "react";
import { messageOf } from "../server/api.ts";

export interface QueryState<Value> {
  value?: Value;
  error?: string;
}

const NO_RESULT = {};

/**
 * Sends `request` whenever `key` changes, and keeps the last result meanwhile. Only one request is in flight at a time.
 * Of those that wait, only the newest is sent, so dragging cannot flood the server. Without a request there is no
 * result.
 */
export function useQuery<Value>(request: (() => Promise<Value>) | undefined | false, key: unknown): QueryState<Value> {
  const [result, setResult] = useState<QueryState<Value>>(NO_RESULT);
  const queue = useRef({ request, busy: false, due: false }).current;
  const signature = request ? JSON.stringify(key) : undefined;
  useEffect(() => {
    queue.request = request;
  });

  useEffect(() => {
    const isWanted = (): boolean => Boolean(queue.request);
    async function sendDue(): Promise<void> {
      queue.busy = true;
      while (queue.due && queue.request) {
        queue.due = false;
        const next = await queue.request().then(
          (value) => ({ value }),
          (error) => ({ error: messageOf(error) }),
        );
        setResult(isWanted() ? next : NO_RESULT);
      }
      queue.busy = false;
    }
    queue.due = signature !== undefined;
    if (!queue.due) setResult(NO_RESULT);
    else if (!queue.busy) void sendDue();
  }, [signature, queue]);

  return request ? result : NO_RESULT;
}
