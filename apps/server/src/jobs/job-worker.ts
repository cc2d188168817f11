// A thread for jobs: slow work that does not need a part session, such as import and export.
import { checkPart, Engine, type ExportFormat, exportPart, importPart, isCadFile } from "@manyview/engine";
import { type Comparison, encodingNotes, formatPart, type Part, type PlanFormat, readPart } from "@manyview/part";
import { checkFeatureCount } from "../limits.ts";
import { type PastState, readPastState } from "../replica.ts";
import { type Reply, replyOf } from "../request-error.ts";

const jobs = {
  /** Reads a part file, a STEP file or an STL file. The content decides which it is. */
  async readUpload(
    bytes: Uint8Array,
    options: Parameters<typeof importPart>[1],
  ): Promise<{ part: Part; notes: string[] }> {
    const read = isCadFile(bytes)
      ? await importPart(bytes, options)
      : { part: readPart(bytes), notes: encodingNotes(bytes) };
    for (const [view, { features }] of Object.entries(read.part.views)) checkFeatureCount(view, features.length);
    checkPart(read.part);
    return read;
  },

  async exportPart(part: Part, format: ExportFormat, view: string | undefined): Promise<Uint8Array> {
    return exportPart(await Engine.load(part), format, view);
  },

  /** If the view is not open, it is opened only in this job's copy of the part. */
  async sheet(part: Part, format: PlanFormat, view: string): Promise<string> {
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
    return formatPart(readPastState(past));
  },
};

export type Jobs = typeof jobs;

export default ({ name, args }: { name: keyof Jobs; args: unknown[] }): Promise<Reply> =>
  replyOf(() => Reflect.apply(jobs[name], jobs, args));
