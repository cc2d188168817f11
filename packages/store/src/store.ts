// What the server may ask of a database. Arguments and results are plain data, so that they can cross threads.
import type {
  Account,
  Author,
  Caller,
  HistoryEntry,
  HistoryPage,
  PartSummary,
  Reversal,
  Role,
  TokenSummary,
} from "@manyview/part/protocol";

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
  context?: CausalContext;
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
export interface CausalContext {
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
export interface UnconfirmedRange {
  id: string;
  accountId: string;
  /** It begins after this state vector. */
  confirmed: Clocks;
  /** The worker's clock at its end; null while the connection lasts. */
  endClock: number | null;
}

/** The document after a record by which every edit had been answered. It stands in for the log up to there. */
export interface Snapshot extends LogRecord {
  /** What the server had learnt from those records, beyond what the document keeps. */
  metadata: string;
}

/** What an answer adds to the history. Its time and author are those of its log record. */
export interface NewEntry extends Omit<HistoryEntry, "seq" | "time" | "author" | "logHash" | "hash"> {
  partName: string;
}

/** An entry that leaves the part and its verdict as they were. A role that it records is given in the same commit. */
export type NonEditEntry = Pick<NewEntry, "action" | "view" | "changes">;

export type NewRecord = LogRecord & { entry?: NewEntry | NonEditEntry };

export interface HistoryFilter {
  before?: number;
  after?: number;
  /** An account's id, or its name. */
  author?: string;
  action?: HistoryEntry["action"];
  view?: string;
  feature?: string;
  since?: Date;
  until?: Date;
  verdict?: "valid" | "invalid" | "consistent" | "inconsistent";
}

export interface AccountQueries {
  /** Adds a token, and its account unless that exists. */
  addToken(hash: string, account: Account, details?: { label: string; expires: Date | null }): Promise<TokenSummary>;
  /** Also for a token that has expired. */
  accountOfToken(hash: string): Promise<Caller | undefined>;
  readAccount(id: string): Promise<Account | undefined>;
  listTokens(accountId: string): Promise<TokenSummary[]>;
  /** Deletes one of an account's tokens, or all. Returns how many. */
  revokeTokens(accountId: string, tokenId?: string): Promise<number>;
  /** The parts that an account may see, oldest first; or just the one with this id. */
  listParts(account: Account, partId?: string): Promise<PartSummary[]>;
  listMembers(partId: string): Promise<(Author & { role: Role })[]>;
}

export interface LogQueries {
  /**
   * Commits all records or none. The first record of a part creates it.
   * A `seq` that is taken is an error, so a writer that has missed an update cannot append. So is an outdated `fence`.
   */
  append(partId: string, records: NewRecord[], fence?: number): Promise<void>;
  readLog(partId: string, after?: number): Promise<LogRecord[]>;
  readSolids(partId: string): Promise<string | undefined>;
  saveSnapshot(partId: string, snapshot: Pick<Snapshot, "seq" | "update" | "metadata">): Promise<void>;
  readSnapshot(partId: string): Promise<Snapshot | undefined>;
  /** The updates that make up the part as it stood at a history entry; none if there is no such entry. */
  updatesAt(partId: string, entrySeq: number): Promise<Uint8Array[]>;
}

export interface HistoryQueries {
  /** Newest first; but oldest first if the filter has an `after`, and then `next` is the next `after`. */
  readHistory(partId: string, page: HistoryFilter & { limit: number }): Promise<HistoryPage>;
  /** The entries by which the views became inconsistent, and consistent again, in turn. */
  readConsistencyChanges(partId: string): Promise<HistoryEntry[]>;
  /** How many entries the part should have, and for each that it has, the `seq` of its record in the log. */
  readIndex(partId: string): Promise<{ count: number; answers: Map<number, number> }>;
  /** The entry that this author's next undo or redo takes back. A new edit leaves nothing to redo. */
  nextToRevert(partId: string, authorId: string, reversal: Reversal): Promise<HistoryEntry | undefined>;
}

export interface UnconfirmedRangeQueries {
  readUnconfirmedRanges(partId: string): Promise<UnconfirmedRange[]>;
  /** Adds or replaces some doubts, and deletes those with the `deletedIds` ids. */
  saveUnconfirmedRanges(partId: string, changed: UnconfirmedRange[], deletedIds: string[]): Promise<void>;
}

export interface Backups {
  /** Writes the database, as it is at one moment, to a file. Returns the number of parts. */
  backUp(path: string): Promise<number>;
  /** Fills an empty database from such a file, wholly or not at all. Returns the number of parts. */
  restore(path: string): Promise<number>;
}

export interface Store extends AccountQueries, LogQueries, HistoryQueries, UnconfirmedRangeQueries, Backups {
  /** Rejects if the database is away. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export interface Lease {
  partId: string;
  /** The URL at which other nodes reach its holder. */
  node: string;
  /** Rises each time that the lease is taken. */
  fence: number;
}

/** Leases run on the database's clock, so the nodes' clocks need not agree. */
export interface LeaseQueries {
  /** Takes the lease unless another node has it. Returns it either way. */
  takeLease(partId: string, node: string, seconds: number): Promise<Lease>;
  /** Makes those of these leases that nobody has taken over last so long from now, and returns their parts' ids. */
  extendLeases(held: Lease[], seconds: number): Promise<string[]>;
  /** Those that have not run out. */
  readLeases(partIds: string[]): Promise<Lease[]>;
}

/** A store that several nodes can use at once. */
export interface SharedStore extends Store, LeaseQueries {
  /** Tells of each account of which any process revokes a token. What happens during a reconnect is missed. */
  onRevocation(listener: (accountId: string) => void): Promise<void>;
}
