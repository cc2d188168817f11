// The tables. After a change here, `npm run migration -w @manyview/store` writes the SQL migration. Some SQL names
// differ from their names in the code, because released names never change.
import type { Caller, HistoryEntry, RecordedChange, Role } from "@manyview/part/protocol";
import { isNotNull, sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  customType,
  doublePrecision,
  foreignKey,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import type { CausalContext, OpenConflict, UnconfirmedRange } from "./store.ts";

const bytes = customType<{ data: Uint8Array }>({
  dataType: () => "bytea",
  // A copy, because a view into a driver's buffer would take the whole buffer along to another thread.
  fromDriver: (value) => new Uint8Array(value as Uint8Array),
});

/** User text is stored as JSON text, because neither `text` nor `jsonb` can hold a NUL character. */
const jsonText = customType<{ data: unknown; driverData: string }>({
  dataType: () => "text",
  toDriver: (value) => JSON.stringify(value),
  fromDriver: (value) => JSON.parse(value),
});

const TIMESTAMP = { withTimezone: true, precision: 3 } as const;

export const accounts = pgTable("accounts", {
  id: uuid("id").primaryKey(),
  name: jsonText("name").$type<string>().notNull(),
  administrator: boolean("administrator").notNull(),
  guest: boolean("guest").notNull().default(true),
  email: jsonText("email").$type<string>(),
  /** Who this is at the sign-on provider. */
  identity: jsonText("identity").$type<[issuer: string, subject: string]>().unique(),
});

export const tokens = pgTable("tokens", {
  hash: text("hash").primaryKey(),
  id: uuid("id").notNull().unique().defaultRandom(),
  label: jsonText("label").$type<string>().notNull().default(sql`'""'`),
  expires: timestamp("expires", TIMESTAMP),
  accountId: uuid("account_id")
    .notNull()
    .references(() => accounts.id),
  created: timestamp("created", TIMESTAMP).notNull().defaultNow(),
  signedInBy: text("signed_in_by").$type<Caller["signedInBy"]>(),
  /** The `id` of the link's token, for a browser that signed in by a link. */
  linkId: uuid("link_id"),
});

/** What a list of parts shows, as of each part's newest history entry. */
export const parts = pgTable("parts", {
  id: uuid("id").primaryKey(),
  name: jsonText("name").$type<string>().notNull(),
  created: timestamp("created", TIMESTAMP).notNull(),
  changed: timestamp("changed", TIMESTAMP).notNull(),
  valid: boolean("valid").notNull(),
  consistent: boolean("consistent").notNull(),
  entries: integer("entries").notNull(),
  archived: boolean("archived").notNull().default(false),
  /** Null until they have been read from the history. */
  conflicts: jsonText("conflicts").$type<OpenConflict[]>(),
});

/** A trigger makes it append-only. The log and the history of a part can be deleted only if it is listed here. */
export const deletedParts = pgTable("deleted_parts", {
  id: uuid("id").primaryKey(),
  name: jsonText("name").$type<string>().notNull(),
  time: timestamp("time", TIMESTAMP).notNull(),
  authorId: uuid("author_id")
    .notNull()
    .references(() => accounts.id),
  entries: integer("entries").notNull(),
  hash: text("hash").notNull(),
});

/** The columns of a table that has rows for an account in a part. */
const partAndAccount = () => ({
  partId: uuid("part_id")
    .notNull()
    .references(() => parts.id),
  accountId: uuid("account_id")
    .notNull()
    .references(() => accounts.id),
});

/** The history entry up to which each person has read the comments. */
export const readMarks = pgTable("read_marks", { ...partAndAccount(), seq: integer("seq").notNull() }, (table) => [
  primaryKey({ columns: [table.partId, table.accountId] }),
]);

export const members = pgTable(
  "members",
  { ...partAndAccount(), role: text("role").$type<Role>().notNull() },
  (table) => [primaryKey({ columns: [table.partId, table.accountId] }), index("members_account").on(table.accountId)],
);

/** The log: every Yjs update of every part. A trigger makes it append-only. */
export const updates = pgTable(
  "updates",
  {
    partId: uuid("part_id")
      .notNull()
      .references(() => parts.id),
    seq: integer("seq").notNull(),
    time: timestamp("time", TIMESTAMP).notNull(),
    authorId: uuid("author_id")
      .notNull()
      .references(() => accounts.id),
    basis: integer("basis"),
    update: bytes("data").notNull(),
    context: jsonText("sight").$type<CausalContext>(),
    solids: text("solids"),
    stamp: bigint("stamp", { mode: "number" }),
  },
  (table) => [primaryKey({ columns: [table.partId, table.seq] })],
);

/** The newest snapshot of each part, so that loading does not read the whole log. */
export const snapshots = pgTable("snapshots", {
  partId: uuid("part_id")
    .primaryKey()
    .references(() => parts.id),
  seq: integer("seq").notNull(),
  update: bytes("data").notNull(),
  metadata: text("memory").notNull(),
});

/** Which node holds each part in memory. */
export const leases = pgTable("leases", {
  partId: uuid("part_id").primaryKey(),
  node: text("node").notNull(),
  fence: integer("fence").notNull(),
  expires: timestamp("expires", TIMESTAMP).notNull(),
});

export const unconfirmedRanges = pgTable(
  "doubts",
  {
    partId: uuid("part_id")
      .notNull()
      .references(() => parts.id),
    id: uuid("id").notNull(),
    accountId: uuid("account_id")
      .notNull()
      .references(() => accounts.id),
    confirmed: jsonText("confirmed").$type<UnconfirmedRange["confirmed"]>().notNull(),
    endClock: integer("reach"),
  },
  (table) => [primaryKey({ columns: [table.partId, table.id] })],
);

/** The audit trail. A trigger makes it append-only. */
export const history = pgTable(
  "history",
  {
    partId: uuid("part_id").notNull(),
    seq: integer("seq").notNull(),
    /** The `seq` of the log record that this entry was committed with. */
    answerSeq: integer("answer_seq").notNull(),
    time: timestamp("time", TIMESTAMP).notNull(),
    authorId: uuid("author_id")
      .notNull()
      .references(() => accounts.id),
    /** The account's name at the time of the entry. */
    authorName: jsonText("author_name").$type<string>().notNull(),
    action: text("action").$type<HistoryEntry["action"]>().notNull(),
    reverts: integer("reverts"),
    view: text("view"),
    changes: jsonText("changes").$type<RecordedChange[]>().notNull(),
    effects: jsonText("effects").$type<RecordedChange[]>().notNull(),
    valid: boolean("valid").notNull(),
    consistent: boolean("consistent").notNull(),
    inconsistentCells: integer("inconsistent_cells").notNull(),
    inconsistentVolume: doublePrecision("inconsistent_volume").notNull(),
    findings: jsonText("findings").$type<HistoryEntry["findings"]>().notNull(),
    conflicts: jsonText("conflicts").$type<HistoryEntry["conflicts"]>().notNull(),
    /** For the filter: the ids in `changes` and `effects`, each as JSON text. */
    features: text("features").array().notNull(),
    release: text("release"),
    logHash: text("log_hash").notNull(),
    hash: text("hash").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.partId, table.seq] }),
    foreignKey({ columns: [table.partId, table.answerSeq], foreignColumns: [updates.partId, updates.seq] }),
    index("history_author").on(table.partId, table.authorId, table.seq),
    // Deleting a part checks the foreign key once for each record of its log.
    index("history_answer").on(table.partId, table.answerSeq),
    index("history_comments").on(table.partId, table.seq).where(sql`${table.action} = 'comment'`),
    // No entry is reverted twice.
    uniqueIndex("history_reverts").on(table.partId, table.reverts).where(isNotNull(table.reverts)),
  ],
);
