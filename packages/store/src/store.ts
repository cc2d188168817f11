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
  sight?: Sight;
  /** Only in the first record: the part's imported solids, as JSON text, which crosses threads cheaply. */
  solids?: string;
}

/** Yjs clients, each with a number of its writes. */
type Clocks = [client: number, clock: number][];

/** An entry in a map. In a view, the keys are a feature's id and then the key of one of its values. */
export interface Place {
  root: string;
  keys: string[];
}

/** What the connection tells about an edit, beyond what its update does. */
export interface Sight {
  /** How far the author had surely seen. Of a client that is not listed, they had seen all. */
  seen: Clocks;
  /** Likewise, what their client had when it sent the edit. Only for edits that it brought along on connecting. */
  heard?: Clocks;
  /** Where they deleted a value that had been overwritten meanwhile. */
  cleared?: Place[];
  /** Removed features, along with which their client may have discarded unsent writes. */
  vanished?: Place[];
}

/** The part of the log that a connection may have heard while an edit of its own was still on the way. */
export interface Doubt {
  id: string;
  accountId: string;
  /** It begins after this state vector. */
  confirmed: Clocks;
  /** The worker's clock at its end; null while the connection lasts. */
  reach: number | null;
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
  readSolids(partId: string): Promise<string | undefined>;
  /** The updates that make up the part as it stood at a history entry; none if there is no such entry. */
  updatesAt(partId: string, entrySeq: number): Promise<Uint8Array[]>;
  /** Newest first. */
  readHistory(partId: string, page: { before?: number; limit: number }): Promise<HistoryPage>;
  /** The entry that this author's next undo or redo takes back. A new edit leaves nothing to redo. */
  nextToRevert(partId: string, authorId: string, reversal: Reversal): Promise<HistoryEntry | undefined>;
}

export interface DoubtQueries {
  readDoubts(partId: string): Promise<Doubt[]>;
  /** Adds or replaces some doubts, and deletes those with the `settled` ids. */
  saveDoubts(partId: string, changed: Doubt[], settled: string[]): Promise<void>;
}

export interface Store extends AccountQueries, LogQueries, DoubtQueries {
  close(): Promise<void>;
}
