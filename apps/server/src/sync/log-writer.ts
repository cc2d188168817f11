// Appends to one part's log, with group commit: records that arrive during a commit share the next one.
import type { LogRecord, NewRecord } from "@manyview/store";

export class LogWriter {
  readonly #commit: (records: NewRecord[]) => Promise<void>;
  readonly #onFailure: (error: unknown) => void;
  readonly #waiting: NewRecord[] = [];
  #head: number;
  /** Once rejected it stays rejected, because later records depend on the lost ones. */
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

  /** Queues another database write, in order with the commits. */
  enqueue(write: () => Promise<void>): void {
    this.#tail = this.#tail.then(write);
    this.#tail.catch(this.#onFailure);
  }

  /** Resolves once everything appended so far is durable. */
  committed(): Promise<void> {
    return this.#tail;
  }

  /** Runs `send` once everything appended so far is durable, and never if a commit fails. Calls keep their order. */
  afterCommit(send: () => void): void {
    this.#tail.then(send).catch(this.#onFailure);
  }
}
