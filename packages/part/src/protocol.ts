// What the server and the page say to each other, besides the stock Yjs messages.

import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { z } from "zod";
import type { FeatureChange } from "./changes.ts";
import type { Delta } from "./delta.ts";
import type { MeshChunk } from "./graphics.ts";
import { isObject, type Json } from "./json.ts";
import type { Conflict, ConflictSide, Progress, RecordedFinding, Report, Subject, Verdict } from "./report.ts";
import { strict } from "./schema.ts";

export const ROLES = ["owner", "design", "manufacturing", "viewer"] as const;
export type Role = (typeof ROLES)[number];

/** A role named after a view edits that view. */
export const mayEditView = (role: Role, view: string): boolean =>
  role === "owner" || (role !== "viewer" && role === view);

export const mayEditVariables = (role: Role): boolean => mayEditView(role, "design");

/**
 * The views whose locks, formulas or constraints are overruled if this side is kept. That needs the roles of those
 * views.
 */
export const guardsAgainst = ({ sides }: Conflict, kept: ConflictSide): string[] =>
  sides.filter(({ id, guards }) => guards && id !== kept.id).map(({ view }) => view);

export const maySettle = (role: Role, { sides }: { sides: readonly Pick<ConflictSide, "view">[] }): boolean =>
  sides.some(({ view }) => mayEditView(role, view));

export interface Author {
  id: string;
  name: string;
}

export interface Account extends Author {
  administrator: boolean;
  /** A guest was invited to a part by a link. A member of the company can also add parts, and can be found by name. */
  guest: boolean;
  /** From single sign-on. It tells apart colleagues who have the same name. */
  email: string | null;
}

/** An account as one of its tokens shows it. */
export interface Caller extends Account {
  /** When that token ends. */
  expires: string | null;
  /** Null for the token in the server's settings, which is not stored. */
  tokenId: string | null;
  /** If the token was made for a browser, how it signed in. */
  signedInBy: "link" | "provider" | null;
}

/** The secrets of one attempt at single sign-on. The browser's window keeps them while it is at the provider. */
export const signOnAttemptSchema = strict({ state: z.string(), nonce: z.string(), verifier: z.string() });
export type SignOnAttempt = z.output<typeof signOnAttemptSchema>;

export interface TokenSummary {
  id: string;
  label: string;
  created: string;
  expires: string | null;
}

export interface PartSummary {
  id: string;
  name: string;
  /** The caller's role. */
  role: Role;
  changed: string;
  valid: boolean;
  consistent: boolean;
  archived: boolean;
}

/** What waits for one person in a part. */
export interface Waiting {
  /** The conflicts that they may resolve, apart from change requests. */
  conflicts: number;
  /** The conflicts with a lock, formula or constraint that they may override. */
  changeRequests: number;
  /** Other people's comments that they have not read. */
  comments: number;
}

export interface ListedPart extends PartSummary {
  waiting: Waiting;
}

/** All that is kept of a deleted part. */
export interface DeletedPart {
  id: string;
  name: string;
  time: string;
  author: Author;
  /** How many entries its history had, and the hash of the last one. */
  entries: number;
  hash: string;
}

/** A change as the history keeps it: only the values that differ, with null for absent. */
export type RecordedChange =
  | FeatureChange
  | { kind: "variable"; name: string; before: Json; after: Json }
  | { kind: "name"; before: string; after: string }
  | { kind: "view"; view: string }
  /**
   * A value that crossed another's, and went into a conflict instead of the part. If its author's client had
   * `discarded` it before it could be sent, the value is null and there is no conflict.
   */
  | ({ kind: "claim"; value: Json; discarded?: true } & Subject)
  | Remark;

/** What the history keeps besides changes to the part itself. */
export type Remark =
  | { kind: "role"; account: Author; before: Role | null; after: Role | null }
  /** On a feature, or on the whole part. */
  | { kind: "comment"; text: string; id: string | null }
  /** A name for the part as it stood at an entry. */
  | { kind: "version"; name: string; seq: number }
  /** The entry that a restore went back to. */
  | { kind: "source"; seq: number }
  | { kind: "archive"; archived: boolean };

export const ACTIONS = [
  "create",
  "open",
  "edit",
  "resolve",
  "undo",
  "redo",
  "restore",
  "role",
  "comment",
  "version",
  "archive",
] as const;

export interface RaisedAndCleared<Item> {
  raised: Item[];
  cleared: Item[];
}

export type Reversal = "undo" | "redo";

/** The answer to operations, an undo or a redo. */
export interface EditReport extends Report {
  effects: RecordedChange[];
}

export interface HistoryEntry extends Verdict {
  /** Counts from 1 in each part. */
  seq: number;
  time: string;
  author: Author;
  action: (typeof ACTIONS)[number];
  /** The entry that an undo or redo takes back. If that was no longer possible, it has no changes. */
  reverts: number | null;
  /** The view that was edited or opened; null for none or several. */
  view: string | null;
  /** What the author did. */
  changes: RecordedChange[];
  /** What the engine did in consequence. */
  effects: RecordedChange[];
  findings: RaisedAndCleared<RecordedFinding>;
  conflicts: RaisedAndCleared<Conflict>;
  /** The release of Manyview that gave the verdict. The first release did not record it. */
  release?: string;
  /** Of the log's records since the entry before. */
  logHash: string;
  /** Of the entry before, and of all else in this one. */
  hash: string;
}

/** A period in which the views described different shapes. */
export interface Inconsistency {
  /** Its changes, findings and conflicts say why. */
  began: HistoryEntry;
  /** Null while it lasts. */
  ended: HistoryEntry | null;
  seconds: number;
}

/** A name for the part as it stood at an entry, and who gave it when. */
export interface Version extends Pick<HistoryEntry, "seq" | "time" | "author"> {
  name: string;
}

export interface HistoryPage {
  entries: HistoryEntry[];
  /** The `before` that gives the next, older page. */
  next: number | null;
}

/** The y-websocket message type of the messages below. A client that sends none receives none. */
export const WORKBENCH_MESSAGE = 100;

/**
 * Whether a client should connect again after a close code. Codes from 4400 to 4499 are the server's refusals. A proxy
 * may close with 1009, for a message that is too large, and would do so again.
 */
export const shouldReconnect = ({ code }: { code: number }): boolean => code !== 1009 && !(code >= 4400 && code < 4500);

/** The reason for a refusal. A proxy may give none. */
export const refusalOf = ({ reason }: { reason: string }): string => reason || "The edit is too large to be sent.";

export const clientMessageSchema = z.discriminatedUnion("type", [
  /** Asks for the report and the meshes, now and after every edit. */
  strict({ type: z.literal("watch") }),
  /** Asks for a `saved` message once everything sent before this one is stored. */
  strict({ type: z.literal("save"), mark: z.int() }),
]);

export type ClientMessage = z.output<typeof clientMessageSchema>;

/** What a watching page knows of a part, besides its document. */
export interface Model {
  report: Report;
  /** The ids of each open view's chunks. */
  meshes: Record<string, string[]>;
}

export type ServerMessage =
  | { type: "saved"; mark: number }
  /** The part has changed, and a `model` message will follow. */
  | { type: "following" }
  /** Leads from the connection's last Model to the next. `current` is false if the part has changed again since. */
  | { type: "model"; current: boolean; delta: Delta; chunks: MeshChunk[] }
  /** How far the opening of a view has come. Null once it has ended, in whatever way. */
  | { type: "opening"; view: string; progress: Progress | null }
  /** The engine cannot evaluate the part as it stands. */
  | { type: "failed"; message: string };

/** The value with each typed array in it replaced. */
function mapArrays(value: unknown, map: (array: Float32Array | Uint8Array) => unknown): unknown {
  if (value instanceof Float32Array || value instanceof Uint8Array) return map(value);
  if (Array.isArray(value)) return value.map((each) => mapArrays(each, map));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, mapArrays(inner, map)]));
}

/** lib0 knows arrays of bytes, but none of floats. */
function encodeGraphics(encoder: encoding.Encoder, value: unknown): void {
  encoding.writeAny(
    encoder,
    mapArrays(value, (floats) => new Uint8Array(floats.slice().buffer)) as encoding.AnyEncodable,
  );
}

// The copy also aligns the bytes, which lie anywhere in a message.
export const decodeGraphics = (decoder: decoding.Decoder): unknown =>
  mapArrays(decoding.readAny(decoder), (bytes) => new Float32Array(new Uint8Array(bytes).buffer));

export const packGraphics = (value: unknown): Uint8Array =>
  encoding.encode((encoder) => encodeGraphics(encoder, value));

export function encodeMessage(message: ClientMessage | ServerMessage): Uint8Array<ArrayBuffer> {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, WORKBENCH_MESSAGE);
    encodeGraphics(encoder, message);
  });
}
