// Reads a part's history, oldest entry first, and writes it as CSV or JSON.
import type { HistoryEntry, HistoryPage } from "@manyview/part/protocol";
import type { HistoryFilter, Store } from "@manyview/store";
import { stringify } from "csv-stringify/sync";

/** Entries per query. A long history is never in memory all at once. */
const PAGE_SIZE = 500;

type EntryStream = AsyncIterable<HistoryEntry>;

export async function* streamHistory(store: Store, partId: string, filter: HistoryFilter = {}): EntryStream {
  for (let after: number | null = 0; after !== null; ) {
    const { entries, next }: HistoryPage = await store.readHistory(partId, { ...filter, after, limit: PAGE_SIZE });
    yield* entries;
    after = next;
  }
}

const COLUMNS = [
  ...[
    "seq",
    "time",
    "author.name",
    "author.id",
    "action",
    "reverts",
    "view",
    "valid",
    "consistent",
    "inconsistentCells",
    "inconsistentVolume",
  ],
  ...["changes", "effects", "findings", "conflicts", "logHash", "hash"],
];

/** For spreadsheets: the file starts with a byte order mark, and text that looks like a formula is escaped. */
async function* asCsv(entries: EntryStream): AsyncIterable<string> {
  const options = {
    columns: COLUMNS,
    record_delimiter: "windows",
    quoted_string: true,
    escape_formulas: true,
  } as const;
  yield stringify([], { ...options, header: true, bom: true });
  for await (const entry of entries) yield stringify([entry], { ...options, cast: { boolean: String } });
}

async function* asJson(entries: EntryStream): AsyncIterable<string> {
  let separator = "";
  yield "[";
  for await (const entry of entries) {
    yield `${separator}\n${JSON.stringify(entry)}`;
    separator = ",";
  }
  yield "\n]\n";
}

export const HISTORY_FORMATS = { csv: asCsv, json: asJson };
