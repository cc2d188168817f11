// What the server may ask of a database. Arguments and results are plain data, so that they can cross threads.
import type { Account, Author, HistoryEntry, HistoryPage, PartSummary, Reversal, Role } from "@manyview/part/protocol";

/** One Yjs update of a part: a person's edit, or the worker's answer to an edit or a request. */
export interface LogRecord {
  /** Counts from 1 in each part. */
  seq: number;
  time: Date;
  /** For an answer, whoever caused it. */
  author: Author;
  /** Null for an edit. For an answer, the `seq` of the last edit that the worker had seen, or 0. */
  basis: number | null;
  update: Uint8Array;
  /** For edits that a client brought along on connecting: the state vector that it came with. */
  seen?: Uint8Array;
}

/** What an answer adds to the history. Its time and author are those of its log record. */
export interface NewEntry extends Omit<HistoryEntry, "seq" | "time" | "author"> {
  partName: string;
}

export type NewRecord = LogRecord & { entry?: NewEntry };

export interface AccountQueries {
  /** Adds a token, and its account unless that exists. With a membership, also gives it a role in a part. */
  addToken(hash: string, account: Account, membership?: { partId: string; role: Role }): Promise<void>;
  accountOfToken(hash: string): Promise<Account | undefined>;
  /** The parts that an account may see, oldest first; or just the one with this id. */
  listParts(account: Account, partId?: string): Promise<PartSummary[]>;
}

export interface LogQueries {
  /**
   * Commits all records or none. The first entry of a part creates it.
   * A `seq` that is taken is an error, so a writer that has missed an update cannot append.
   */
  append(partId: string, records: NewRecord[]): Promise<void>;
  readLog(partId: string): Promise<LogRecord[]>;
  /** The updates that make up the part as it stood at a history entry; none if there is no such entry. */
  updatesAt(partId: string, entrySeq: number): Promise<Uint8Array[]>;
  /** Newest first. */
  readHistory(partId: string, page: { before?: number; limit: number }): Promise<HistoryPage>;
  /** The entry that this author's next undo or redo takes back. A new edit leaves nothing to redo. */
  nextToRevert(partId: string, authorId: string, reversal: Reversal): Promise<HistoryEntry | undefined>;
}

export interface Store extends AccountQueries, LogQueries {
  close(): Promise<void>;
}
