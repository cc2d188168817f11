// The modeller's only entry point. It holds one part, and knows nothing of files, HTTP, SQL or Yjs.

import { Cause, type Nature } from "@manyview/features";
import { type Extent, Kernel, sum } from "@manyview/geometry";
import {
  type Change,
  type Comparison,
  type Conflict,
  equalJson,
  type Fix,
  InputError,
  type Interaction,
  type MeshChunk,
  type Operation,
  type Outcome,
  PART_FORMAT,
  PART_VERSION,
  type Part,
  type Picked,
  type Plan,
  type PlanFormat,
  type Point,
  type RecordedFinding,
  type Report,
  type StoredFeature,
  suggest,
  type Verdict,
  type Watcher,
  type WriteConflict,
} from "@manyview/part";
import { planOf, sheetOf, thumbnailOf } from "@manyview/planning";
import { type PlacedInstance, placedIn } from "@manyview/validity";
import {
  conflictOver,
  counterpartsIn,
  definitionsFor,
  keyOf,
  Ledger,
  openView,
  ProductModel,
  reconcile,
  recordWriteConflict,
  resolve,
  type View,
  type ViewDefinition,
} from "@manyview/views";
import { Batch, type Resolution } from "./batch.ts";
import { comparisonOf } from "./cell-meshes.ts";
import { definitionOf, markIfUnreadable } from "./check.ts";
import { withLinkedFindings } from "./linked-findings.ts";
import { Mesher } from "./mesh.ts";
import { pick } from "./pick.ts";
import { type Queries, queriesOn } from "./queries.ts";
import { cellsConcerned, significant, viewReport } from "./report.ts";
import { revalidate } from "./revalidation.ts";

// Engines hold no solids between calls, so all in one thread can share a kernel.
let sharedKernel: Promise<Kernel> | undefined;

export class Engine {
  readonly queries: Queries;
  readonly #product: ProductModel;
  readonly #ledger = new Ledger();
  readonly #mesher: Mesher;
  readonly #library: Part["library"];
  readonly #solids: Part["solids"];
  readonly #definitions: ReadonlyMap<string, ViewDefinition>;
  readonly #mayBeUnreadable: boolean;
  #name: string;

  private constructor(part: Part, kernel: Kernel) {
    const product = new ProductModel(kernel, part.units);
    this.#product = product;
    this.queries = queriesOn(product, (name) => this.#view(name));
    this.#mesher = new Mesher(product.cellular);
    this.#name = part.name;
    this.#mayBeUnreadable = part.keepsUnreadable === true;
    this.#library = part.library;
    this.#solids = part.solids;
    this.#definitions = definitionsFor(part.library, part.solids);
    for (const [name, value] of Object.entries(part.variables)) product.variables.set(name, value);
    for (const [name, { features }] of Object.entries(part.views))
      product.write(
        product.addView(name, definitionOf(name, this.#definitions)),
        new Map(features.map((feature) => [feature.id, feature])),
        Cause.none,
      );
    this.#ledger.load(part.ledger ?? {}, (view) => product.views.get(view)?.model.library);
    for (const view of product.views.values()) product.evaluate(view);
    product.takeJournal();
  }

  /** Evaluates a part. A feature that cannot be read or placed is kept, and has a finding. */
  static async load(part: Part, kernel?: Kernel): Promise<Engine> {
    sharedKernel ??= Kernel.load();
    return new Engine(part, kernel ?? (await sharedKernel));
  }

  /** Compares a view in two states of a part. If a state lacks the view, its first view is used. */
  static async compare(part: Part, other: Part, view: string): Promise<Comparison> {
    const viewOf = ({ views }: Part): string => (Object.hasOwn(views, view) ? view : (Object.keys(views)[0] ?? view));
    const only = { ...other, views: { [viewOf(other)]: other.views[viewOf(other)] ?? { features: [] } }, ledger: {} };
    const orderedShapes = (await Engine.load(only)).orderedShapes(viewOf(other));
    return comparisonOf((await Engine.load(part)).#view(viewOf(part)), orderedShapes);
  }

  /** Applies operations, all of them or none, and reconciles the views once. Throws an InputError for a bad one. */
  apply(operations: readonly Operation[], author?: string): Outcome {
    const { changes, restatements, resolutions, settled } = new Batch(this.#product, this.#ledger, operations);
    for (const key of settled) this.#ledger.writeConflicts.set(key, undefined);
    return this.#edit(changes, resolutions, author, restatements);
  }

  /**
   * Takes edits that cannot be refused, because people have made them in the shared document already.
   * What they wrote without having seen another's value is given as `writeConflicts`, and not among the changes.
   */
  accept(changes: readonly Change[], author?: string, writeConflicts: readonly WriteConflict[] = []): Outcome {
    for (const writeConflict of writeConflicts)
      recordWriteConflict(
        this.#ledger,
        writeConflict,
        this.#product.views.get(writeConflict.view ?? "")?.model.get(writeConflict.id ?? "")?.stored,
      );
    return this.#edit(changes, [], author);
  }

  /**
   * Opens a view, or builds an open one afresh: from the other views, or from its own shape if it is alone.
   * If `watch` throws, so does this, and the part is as it was.
   */
  open(name: string, watch: Watcher = () => {}): Outcome {
    const product = this.#product;
    const definition = definitionOf(name, this.#definitions);
    const others = [...product.views.values()].filter((view) => view.name !== name);
    const shaped = [...others, ...product.views.values()].filter(
      (view) => product.cellular.lumps(view.name).length > 0,
    );
    const source = shaped.find((view) => view.name !== name && view.validity.valid) ?? shaped[0];
    if (!source && product.views.size > 0)
      throw new InputError(`The part has no material yet, so there is nothing to open the ${name} view on.`);

    const changes: Change[] = product.views.has(name) ? [] : [{ kind: "view", view: name }];
    if (source) openView(product, name, definition, source, watch);
    else product.addView(name, definition);
    // The view now is what its source is, so neither has anything left for the other to follow.
    for (const pending of this.#ledger.pending.all())
      if (pending.view === name || others.length === 1) this.#ledger.pending.set(keyOf(pending), undefined);
    reconcile(product, this.#ledger);
    return this.#outcome(changes);
  }

  /** The first lines of a report, which cost almost nothing. */
  verdict(): Verdict {
    const { cellular, views } = this.#product;
    const cells = cellular.inconsistentCells;
    return {
      valid: [...views.values()].every(({ validity }) => validity.valid),
      consistent: cells.length === 0,
      inconsistentCells: cells.length,
      inconsistentVolume: significant(sum(cells, ({ volume }) => volume)),
    };
  }

  /**
   * The findings that every edit updates. They have no fixes, and include the shop's only where a feature forbids them.
   */
  findings(): RecordedFinding[] {
    return [...this.#product.views].flatMap(([view, { validity }]) =>
      validity
        .findings([])
        .map(({ severity, kind, features, message }) => ({ view, kind, severity, features: [...features], message })),
    );
  }

  report(): Report {
    const { cellular, views } = this.#product;
    const counterparts = counterpartsIn(this.#product);
    return {
      ...this.verdict(),
      cells: cellular.cells().length,
      conflicts: this.conflicts().map((conflict) => ({ ...conflict, cells: cellsConcerned(conflict, this.#product) })),
      views: withLinkedFindings(
        Object.fromEntries([...views].map(([name, view]) => [name, viewReport(view, this.#product, counterparts)])),
      ),
    };
  }

  conflicts(): Conflict[] {
    return [...this.#ledger.conflicts.all(), ...this.#ledger.writeConflicts.all().map(conflictOver)].sort((a, b) =>
      a.id.localeCompare(b.id, "en"),
    );
  }

  part(): Part {
    const { views, variables, settings } = this.#product;
    const featuresOf = (view: View): StoredFeature[] => [...view.model.entries()].map(({ stored }) => stored);
    const ledger = this.#ledger.save();
    const part: Part = {
      format: PART_FORMAT,
      version: PART_VERSION,
      name: this.#name,
      units: settings.units,
      variables: Object.fromEntries(variables),
      ...(this.#library && { library: this.#library }),
      views: Object.fromEntries([...views].map(([name, view]) => [name, { features: featuresOf(view) }])),
      ...(ledger && { ledger }),
      ...(this.#solids && { solids: this.#solids }),
    };
    return this.#mayBeUnreadable ? markIfUnreadable(part) : part;
  }

  /** Of an open view, in mm³. */
  volume(view: string): number {
    return significant(this.#product.cellular.volume(this.#view(view).name));
  }

  /** A view's boundary. A view that is not open has none. */
  mesh(view: string): MeshChunk[] {
    return this.#mesher.mesh(view);
  }

  /** A small picture of a view, as a PNG. */
  thumbnail(view: string): Uint8Array {
    return thumbnailOf(this.mesh(view));
  }

  /** Applies every fix that keeps the part's shape, and returns them. It runs only when a person asks. */
  fix(author?: string): Fix[] {
    return revalidate(this.#product, (operations) => this.apply(operations, author));
  }

  /** The setup sheet of an open view that starts from stock. */
  plan(view = "manufacturing"): Plan {
    return planOf(this.#product, this.#view(view), this.#name);
  }

  /** The same, as the text of a file. */
  sheet(format: PlanFormat, view = "manufacturing"): string {
    return sheetOf(this.plan(view), format, () => this.mesh(view), this.#product.cellular.partFrame.axes);
  }

  /** How two features of a view lie to each other, however far apart they are. */
  interaction(view: string, first: string, second: string): Interaction {
    const scene = this.#view(view);
    const [a, b] = [first, second].map((id) => {
      const [placed] = placedIn(scene, id);
      if (!placed)
        throw new InputError(
          `The ${view} view has no feature "${id}" with a place.${suggest(
            id,
            [...scene.shapes].map((shape) => shape.id),
          )}`,
        );
      return placed;
    }) as [PlacedInstance, PlacedInstance];
    return scene.validity.neighbours.between(a, b);
  }

  /** The features that put a view's boundary at some points. */
  pick(view: string, points: readonly Point[]): Picked[] {
    return points.map((point) => pick(this.#product, this.#view(view), point));
  }

  /** A view's shapes in order of precedence. Adding and subtracting them in turn gives its solid. */
  orderedShapes(view: string): { id: string; nature: Nature; extent: Extent }[] {
    const shapes = [...this.#view(view).shapes].sort((a, b) => a.precedence - b.precedence);
    return shapes.map(({ id, nature, extent }) => ({ id, nature, extent }));
  }

  #view(name: string): View {
    const view = this.#product.views.get(name);
    if (!view) throw new InputError(`No view "${name}" is open.${suggest(name, [...this.#product.views.keys()])}`);
    return view;
  }

  #edit(
    edits: readonly Change[],
    resolutions: readonly Resolution[],
    author: string | undefined,
    restatements?: ReadonlySet<Change>,
  ): Outcome {
    const product = this.#product;
    const wasAgreed = this.#ledger.pending.all().length === 0;
    const settings = edits.flatMap((edit) => this.#set(edit));
    const variablesChanged = settings.some(({ kind }) => kind === "variable");
    for (const view of product.views.values()) {
      let cause: Cause = Cause.edited;
      const write = (features: Map<string, StoredFeature | null>): void => {
        const updates = product.write(view, features, cause, variablesChanged);
        if (product.views.size > 1) this.#ledger.note(view.name, updates, author);
      };
      let features = new Map<string, StoredFeature | null>();
      for (const edit of edits) {
        if (edit.kind !== "feature" || edit.view !== view.name) continue;
        const ownCause = restatements?.has(edit) ? Cause.none : Cause.edited;
        // A feature that is removed and added again goes to the end of the list, so the two are not one write.
        if (features.get(edit.id) === null || ownCause !== cause) {
          write(features);
          features = new Map();
          cause = ownCause;
        }
        features.set(edit.id, edit.after);
      }
      write(features);
    }
    const changes = [...settings, ...product.takeJournal()];
    const edited = new Set(edits.flatMap((edit) => (edit.kind === "feature" ? edit.view : [])));
    if (wasAgreed && edited.size > 1) this.#takeAsAgreed();
    const overruling = resolutions.flatMap(({ conflict, kept }) => resolve(product, this.#ledger, conflict, kept));
    reconcile(product, this.#ledger, new Set(overruling));
    return this.#outcome(changes);
  }

  /** Views that were edited together into one shape have nothing to follow, however differently their features changed. */
  #takeAsAgreed(): void {
    for (const view of this.#product.views.values()) this.#product.evaluate(view);
    const { valid, consistent } = this.verdict();
    if (valid && consistent)
      for (const pending of this.#ledger.pending.all()) this.#ledger.pending.set(keyOf(pending), undefined);
  }

  /** Takes a change to the part's name or to a variable. Returns it with the value that it replaced. */
  #set(change: Change): Change[] {
    if (change.kind === "name" && change.after !== this.#name) {
      const before = this.#name;
      this.#name = change.after;
      return [{ ...change, before }];
    }
    if (change.kind !== "variable") return [];
    const { variables } = this.#product;
    const before = variables.get(change.name) ?? null;
    if (change.after === null) variables.delete(change.name);
    else variables.set(change.name, change.after);
    return equalJson(before, change.after) ? [] : [{ ...change, before }];
  }

  #outcome(changes: Change[]): Outcome {
    return { ...this.verdict(), changes, effects: [...this.#product.takeJournal(), ...this.#ledger.takeChanges()] };
  }
}
