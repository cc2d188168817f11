// The server's interface to a database. Arguments and results are plain data, so that they can be sent between threads.
import type { ConflictSide } from "@manyview/part";
import type {
  Account,
  Author,
  Caller,
  DeletedPart,
  HistoryEntry,
  HistoryPage,
  ListedPart,
  PartSummary,
  Reversal,
  Role,
  TokenSummary,
} from "@manyview/part/protocol";

/** One Yjs update of a part: a client's edit, or the worker's answer to an edit or a request. */
export interface LogRecord {
  /** Counts from 1 in each part. */
  seq: number;
  time: Date;
  /** For an answer, the author of the edit or request. */
  author: Author;
  /** Null for an edit. For an answer, the `seq` of the last edit that the worker had seen, or 0. */
  basis: number | null;
  update: Uint8Array;
  context?: CausalContext;
  /**
   * Only in the first record: the part's imported solids. They are JSON text, which is cheap to send between threads.
   */
  solids?: string;
  /** The Yjs client under which the server stamped this record. It is no part of the part, and is not hashed. */
  stamp?: number;
}

/** A state vector as a list: Yjs clients, each with a count of its writes. */
type Clocks = [client: number, clock: number][];

/**
 * The path of a map entry in the document. In a view, the keys are a feature's id and then the key of one of its
 * values.
 */
export interface Place {
  root: string;
  keys: string[];
}

/**
 * What an edit's author had seen, which the update alone does not show. Stored and hashed: its keys must not be
 * renamed.
 */
export interface CausalContext {
  /** The writes that the author had certainly seen. If a client is not listed, they had seen all of its writes. */
  seen: Clocks;
  /**
   * In the same form, the writes that their client had received when it sent the edit. Only for edits sent on
   * connecting.
   */
  heard?: Clocks;
  /** Where they deleted a value that had been overwritten meanwhile. */
  cleared?: Place[];
  /** Removed features in which their client may have discarded unsent writes. */
  vanished?: Place[];
}

/**
 * The part of the log that a connection was sent but did not confirm. Its client may have received these updates while
 * its own edit was still unsent.
 */
export interface UnconfirmedRange {
  id: string;
  accountId: string;
  /** The range begins after this state vector. */
  confirmed: Clocks;
  /** The worker's clock at the end of the range. Null while the connection is open. */
  endClock: number | null;
}

/**
 * The whole document at a record where every edit had been answered. Loading uses it instead of the log up to there.
 */
export interface Snapshot extends LogRecord {
  /** JSON text: what the server derived from those records, and the document does not hold. */
  metadata: string;
}

/** What an answer adds to the history. Its time and author are those of its log record. */
export interface NewEntry extends Omit<HistoryEntry, "seq" | "time" | "author" | "logHash" | "hash"> {
  partName: string;
}

/**
 * An entry that leaves the part's features unchanged, such as a comment. A change of a role, or archiving, is applied
 * in the same commit.
 */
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

export interface TokenDetails {
  label: string;
  expires: Date | null;
  signedInBy?: Caller["signedInBy"];
  /** The token ends together with the token that has this id. */
  linkId?: string;
}

/** A person as a sign-on provider describes them. */
export interface Identity extends Pick<Account, "name" | "email"> {
  issuer: string;
  subject: string;
}

export interface AccountQueries {
  /** Adds a token, and its account unless that exists. */
  addToken(hash: string, account: Account, details?: TokenDetails): Promise<TokenSummary>;
  /** Also finds a token that has expired. */
  accountOfToken(hash: string): Promise<Caller | undefined>;
  /** Adds a member's account at the first sign-in. At later ones it updates the name and the email address. */
  accountOfIdentity(identity: Identity): Promise<Account>;
  readAccount(id: string): Promise<Account | undefined>;
  /** All but the administrator's. */
  listAccounts(): Promise<Account[]>;
  setGuest(accountId: string, guest: boolean): Promise<void>;
  listTokens(accountId: string): Promise<TokenSummary[]>;
  /** Deletes one of an account's tokens, or all. Returns how many. */
  revokeTokens(accountId: string, tokenId?: string): Promise<number>;
}

/** As much of a conflict as tells for whom it waits. */
export interface OpenConflict {
  id: string;
  sides: Pick<ConflictSide, "view" | "guards">[];
}

export interface PartQueries {
  /** The parts that an account may see, archived or not, oldest first; or just the one with this id. */
  listParts(account: Account, partId?: string): Promise<PartSummary[]>;
  /** Either the archived parts that an account may see, or the others, each with what waits for it there. */
  listWaiting(account: Account, archived: boolean): Promise<ListedPart[]>;
  /** Records that an account has read the comments up to a history entry. */
  markRead(partId: string, accountId: string, seq: number): Promise<void>;
  listMembers(partId: string): Promise<(Author & { role: Role })[]>;
  /** Deletes everything that is stored of a part, and records that. It fails if `fence` is out of date. */
  deletePart(partId: string, author: Author, fence?: number): Promise<void>;
  /** Oldest first. */
  listDeletedParts(): Promise<DeletedPart[]>;
}

export interface LogQueries {
  /**
   * Commits all records or none. The first record of a part creates the part. It fails if a `seq` is already used, so a
   * writer that has missed an update cannot append. With a `fence`, it also fails if that is out of date, or if it
   * would leave a gap in the log.
   */
  append(partId: string, records: NewRecord[], fence?: number): Promise<void>;
  readLog(partId: string, after?: number): Promise<LogRecord[]>;
  readSolids(partId: string): Promise<string | undefined>;
  saveSnapshot(partId: string, snapshot: Pick<Snapshot, "seq" | "update" | "metadata">): Promise<void>;
  readSnapshot(partId: string): Promise<Snapshot | undefined>;
  /** The updates that give the part after a history entry. Empty if there is no such entry. */
  updatesAt(partId: string, entrySeq: number): Promise<Uint8Array[]>;
}

export interface HistoryQueries {
  /** Newest first; but oldest first if the filter has an `after`, and then `next` is the next `after`. */
  readHistory(partId: string, page: HistoryFilter & { limit: number }): Promise<HistoryPage>;
  /** The entries at which the views became inconsistent or consistent again, oldest first. */
  readConsistencyChanges(partId: string): Promise<HistoryEntry[]>;
  /** How many entries the part should have, and for each that it has, the `seq` of its record in the log. */
  readIndex(partId: string): Promise<{ count: number; answers: Map<number, number> }>;
  /** The entry that this author's next undo or redo reverts. After a new edit there is nothing to redo. */
  nextToRevert(partId: string, authorId: string, reversal: Reversal): Promise<HistoryEntry | undefined>;
}

export interface UnconfirmedRangeQueries {
  readUnconfirmedRanges(partId: string): Promise<UnconfirmedRange[]>;
  /** Adds or replaces the `changed` ranges, and deletes those with the `deletedIds`. */
  saveUnconfirmedRanges(partId: string, changed: UnconfirmedRange[], deletedIds: string[]): Promise<void>;
}

export interface Backups {
  /** Writes the database, as it is at one moment, to a file. Returns the number of parts. */
  backUp(path: string): Promise<number>;
  /** Fills an empty database from a backup, completely or not at all. Returns the number of parts. */
  restore(path: string): Promise<number>;
}

export interface Store
  extends AccountQueries,
    PartQueries,
    LogQueries,
    HistoryQueries,
    UnconfirmedRangeQueries,
    Backups {
  /** Rejects if the database cannot be reached, or does not answer. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export interface Lease {
  partId: string;
  /** The URL at which other nodes reach its holder. */
  node: string;
  /** The fencing number. It increases each time that the lease is taken. */
  fence: number;
}

/** Leases run on the database's clock, so the nodes' clocks need not agree. */
export interface LeaseQueries {
  /** Takes the lease unless another node has it. Returns it either way. */
  takeLease(partId: string, node: string, seconds: number): Promise<Lease>;
  /**
   * Sets the leases to expire `seconds` from now, except those that another node has taken. Returns the ids of their
   * parts.
   */
  extendLeases(held: Lease[], seconds: number): Promise<string[]>;
  /** The leases on these parts that have not expired. */
  readLeases(partIds: string[]): Promise<Lease[]>;
}

/** A store that several nodes can use at once. */
export interface SharedStore extends Store, LeaseQueries {
  /** Calls the listener when any process revokes a token of an account. Revocations during a reconnect are missed. */
  onRevocation(listener: (accountId: string) => void): Promise<void>;
}
