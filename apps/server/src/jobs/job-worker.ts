// A thread for jobs: slow work that does not need a part session, such as import and export. A part comes and goes as
// the text of its file, which the main thread passes on without parsing it.
import {
  checkPart,
  Engine,
  type ExportFormat,
  exportPart,
  importPart,
  isCadFile,
  markIfUnreadable,
} from "@manyview/engine";
import { type Comparison, encodingNotes, formatPart, type Part, type PlanFormat, readPart } from "@manyview/part";
import { checkPartFits } from "../document-limits.ts";
import { type PastState, readPastState } from "../replica.ts";
import { type Reply, replyOf } from "../request-error.ts";

const jobs = {
  /** Reads a part file, or a STEP, STL or 3MF file. The content decides which it is. */
  async readUpload(
    bytes: Uint8Array,
    options: Parameters<typeof importPart>[1],
  ): Promise<{ file: string; notes: string[] }> {
    const { part, notes } = isCadFile(bytes)
      ? await importPart(bytes, options)
      : { part: readPart(bytes), notes: encodingNotes(bytes) };
    checkPartFits(part);
    checkPart(part);
    return { file: JSON.stringify(part), notes };
  },

  async exportPart(file: string, format: ExportFormat, view: string | undefined): Promise<Uint8Array> {
    return exportPart(await Engine.load(JSON.parse(file)), format, view);
  },

  /** If the view is not open, it is opened only in this job's copy of the part. */
  async sheet(file: string, format: PlanFormat, view: string): Promise<string> {
    const part: Part = JSON.parse(file);
    const engine = await Engine.load(part);
    if (!Object.hasOwn(part.views, view)) engine.open(view);
    return engine.sheet(format, view);
  },

  compare: (past: PastState, other: PastState, view: string): Promise<Comparison> =>
    Engine.compare(readPastState(past), readPastState(other), view),

  /** Draws only the first view, because one view loads faster than all. */
  async thumbnail(past: PastState): Promise<Uint8Array> {
    const part = readPastState(past);
    const views = Object.entries(part.views).slice(0, 1);
    const engine = await Engine.load({ ...part, views: Object.fromEntries(views), ledger: {} });
    return engine.thumbnail(views[0]?.[0] ?? "");
  },

  async part(past: PastState): Promise<Part> {
    return readPastState(past);
  },

  async partFile(past: PastState): Promise<string> {
    return formatPart(markIfUnreadable(readPastState(past)));
  },
};

export type Jobs = typeof jobs;

export default ({ name, args }: { name: keyof Jobs; args: unknown[] }): Promise<Reply> =>
  replyOf(() => Reflect.apply(jobs[name], jobs, args));
