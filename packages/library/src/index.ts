// The package's main entry. All that is exported here is kept in every later release.
import { checkPart, exportPart, importPart, isCadFile, Engine as Modeller } from "@manyview/engine";
import {
  encodingNotes,
  type FeatureChange,
  type Fix,
  featureChanges,
  type Interaction,
  type Operation,
  type Part,
  type Plan,
  type Progress,
  parseOperations,
  parsePart,
  type Report,
  readPart,
  type Verdict,
} from "@manyview/part";

export type {
  Conflict,
  FeatureChange,
  FeatureReport,
  Finding,
  Fix,
  IntentReport,
  Interaction,
  Operation,
  Part,
  Plan,
  Progress,
  Report,
  StoredFeature,
  Verdict,
  ViewReport,
} from "@manyview/part";
export { formatPart, InputError } from "@manyview/part";

/** For STEP, STL and 3MF files. */
export interface LoadOptions {
  name?: string;
  /** Of an STL file, which states none. The default is mm. */
  units?: "um" | "mm" | "cm" | "m" | "in" | "ft";
  /** Which solid of several, from 1. */
  solid?: number;
}

export interface Edited extends Verdict {
  /** What the engine did to features in consequence. */
  effects: FeatureChange[];
}

/** One part, evaluated. Bad input gets an InputError, and changes nothing. */
export class Engine {
  /** What a person should know about how the file was read. */
  readonly notes: readonly string[];
  readonly #modeller: Modeller;

  private constructor(modeller: Modeller, notes: string[]) {
    this.#modeller = modeller;
    this.notes = notes;
  }

  /** Takes a part, or the text or bytes of a part file or of a STEP, STL or 3MF file. */
  static async load(source: object | string, { name = "Untitled", ...options }: LoadOptions = {}): Promise<Engine> {
    const bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
    const { part, notes } = !(bytes instanceof Uint8Array)
      ? { part: parsePart(structuredClone(bytes)), notes: [] }
      : isCadFile(bytes)
        ? await importPart(bytes, { name, ...options })
        : { part: readPart(bytes), notes: encodingNotes(bytes) };
    checkPart(part);
    return new Engine(await Modeller.load(part), notes);
  }

  /** Applies all of the operations or none, and has the other views follow. */
  apply(operations: readonly Operation[], author?: string): Edited {
    const {
      changes: _,
      effects,
      ...verdict
    } = this.#modeller.apply(parseOperations(structuredClone(operations)), author);
    return { ...verdict, effects: featureChanges(effects) };
  }

  /** Opens a view, or builds an open one afresh. If `watch` throws, so does this, and the part is as it was. */
  open(view: string, watch?: (progress: Progress) => void): Edited {
    const { changes: _, effects, ...verdict } = this.#modeller.open(view, watch);
    return { ...verdict, effects: featureChanges(effects) };
  }

  /** Applies every fix that keeps the part's shape, and returns them. */
  fix(): Fix[] {
    return this.#modeller.fix();
  }

  report(): Report {
    return structuredClone(this.#modeller.report());
  }

  /** `formatPart` makes it the text of a part file. */
  part(): Part {
    return structuredClone(this.#modeller.part());
  }

  /** How two features of a view lie to each other, however far apart they are. */
  interaction(view: string, first: string, second: string): Interaction {
    return structuredClone(this.#modeller.interaction(view, first, second));
  }

  /** The setup sheet of an open view that starts from stock. */
  plan(view = "manufacturing"): Plan {
    return this.#modeller.plan(view);
  }

  /** The solid of an open view, as a file. The default view is design, or else the first. */
  export(format: "step" | "stl" | "3mf" | "glb", view?: string): Promise<Uint8Array> {
    return exportPart(this.#modeller, format, view);
  }
}
