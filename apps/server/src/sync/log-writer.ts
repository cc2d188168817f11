// Appends to one part's log. What arrives during a commit shares the next one.
import type { LogRecord, NewRecord } from "@manyview/store";

export class LogWriter {
  readonly #commit: (records: NewRecord[]) => Promise<void>;
  readonly #onFailure: (error: unknown) => void;
  readonly #waiting: NewRecord[] = [];
  #head: number;
  /** Once rejected it stays so, because later records build on the lost ones. */
  #tail: Promise<void> = Promise.resolve();

  constructor(commit: (records: NewRecord[]) => Promise<void>, head: number, onFailure: (error: unknown) => void) {
    this.#commit = commit;
    this.#head = head;
    this.#onFailure = onFailure;
  }

  append(unnumbered: Omit<NewRecord, "seq">): LogRecord {
    const record = { ...unnumbered, seq: ++this.#head };
    if (this.#waiting.push(record) === 1) this.enqueue(() => this.#commit(this.#waiting.splice(0)));
    return record;
  }

  /** Gives a write its turn among the commits. */
  enqueue(write: () => Promise<void>): void {
    this.#tail = this.#tail.then(write);
    this.#tail.catch(this.#onFailure);
  }

  /** Resolves once everything appended so far is durable. */
  committed(): Promise<void> {
    return this.#tail;
  }

  /** Runs `send` once everything appended so far is durable, or else never. Calls keep their order. */
  afterCommit(send: () => void): void {
    this.#tail.then(send).catch(this.#onFailure);
  }
}
