import { useEffect, useRef, useState } from "react";
import { messageOf } from "../server/api.ts";

export interface Answer<Value> {
  value?: Value;
  error?: string;
}

const NO_ANSWER = {};

/**
 * Asks whenever `key` changes, and keeps the last answer meanwhile. One question is out at a time, and of those that
 * wait only the newest is asked, so a drag never gets ahead of the server. Without a question there is no answer.
 */
export function useAnswer<Value>(question: (() => Promise<Value>) | undefined | false, key: unknown): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>(NO_ANSWER);
  const line = useRef({ question, busy: false, due: false }).current;
  const signature = question ? JSON.stringify(key) : undefined;
  useEffect(() => {
    line.question = question;
  });

  useEffect(() => {
    const isAsking = (): boolean => Boolean(line.question);
    async function serve(): Promise<void> {
      line.busy = true;
      while (line.due && line.question) {
        line.due = false;
        const next = await line.question().then(
          (value) => ({ value }),
          (error) => ({ error: messageOf(error) }),
        );
        setAnswer(isAsking() ? next : NO_ANSWER);
      }
      line.busy = false;
    }
    line.due = signature !== undefined;
    if (!line.due) setAnswer(NO_ANSWER);
    else if (!line.busy) void serve();
  }, [signature, line]);

  return question ? answer : NO_ANSWER;
}
