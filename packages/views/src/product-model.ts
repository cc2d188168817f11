// The product model: the open views, linked by one cellular model. Every write goes through here and is journalled.

import { CellularModel } from "@manyview/cellular";
import {
  Cause,
  type Edits,
  extentAt,
  type FeatureUpdate,
  localBoundsOf,
  type Placement,
  type Settings,
} from "@manyview/features";
import { getOrCreate, type Kernel, maxBy, partFrameOf, volumeOf, WORLD } from "@manyview/geometry";
import { type Change, equalJson, type Json, type StoredFeature, type Units } from "@manyview/part";
import { type Limits, limitsOf, type RatedFinding } from "@manyview/validity";
import type { ViewDefinition } from "./definitions.ts";
import { View } from "./view.ts";

export class ProductModel {
  readonly cellular: CellularModel;
  readonly views = new Map<string, View>();
  readonly variables = new Map<string, Json | undefined>();
  readonly settings: Settings;
  readonly #kernel: Kernel;
  #journal = new Map<string, Change & { kind: "feature" }>();
  #sinceCheckpoint = new Map<View, Map<string, StoredFeature | null>>();
  #bodiesMoved = false;
  #inheritedLimits: Limits | undefined;

  constructor(kernel: Kernel, units: Units) {
    this.#kernel = kernel;
    this.cellular = new CellularModel(kernel);
    this.settings = { units, variables: this.variables };
  }

  /** A model with the same units, variables and shop, and no views. */
  emptyCopy(): ProductModel {
    const other = new ProductModel(this.#kernel, this.settings.units);
    for (const [name, value] of this.variables) other.variables.set(name, value);
    other.#inheritedLimits = this.limits();
    return other;
  }

  /** The shop's limits, as the first stock states them. */
  limits(): Limits | undefined {
    for (const { model, bodies } of this.views.values())
      for (const id of bodies) {
        const stock = model.get(id);
        if (stock?.declaration?.class.raw) return limitsOf(model, stock);
      }
    return this.#inheritedLimits;
  }

  addView(name: string, definition: ViewDefinition): View {
    const view = new View(name, definition, this.cellular, this.settings, {
      limits: () => this.limits(),
      views: this.views,
    });
    this.views.set(name, view);
    return view;
  }

  write(view: View, edits: Edits, cause: Cause = Cause.edited, variablesChanged = false): FeatureUpdate[] {
    for (const [id, after] of edits) this.#note(view, id, after);
    const updates = view.write(edits, cause, variablesChanged);
    this.#bodiesMoved ||= updates.some(
      ({ before, after }) => before?.declaration?.class.body || after?.declaration?.class.body,
    );
    return updates;
  }

  /** Brings a view's cells, precedence and findings up to date. Returns the findings raised. */
  evaluate(view: View): RatedFinding[] {
    this.order(view);
    for (const shape of this.cellular.takeAffected()) this.views.get(shape.view)?.markAffected(shape.id);
    return view.validate();
  }

  /** Brings a view's cells and precedence up to date, which is all that their natures need. */
  order(view: View): void {
    if (this.#bodiesMoved) this.#alignPartFrame();
    this.write(view, view.detectPrecedence(), Cause.none);
    view.sortPrecedence();
  }

  /** Returns a function that puts the features of all views but one back as they are now. Only the latest checkpoint holds. */
  checkpoint(except?: View): () => void {
    this.#sinceCheckpoint = new Map();
    return () => {
      for (const [view, before] of this.#sinceCheckpoint) {
        if (view === except) continue;
        this.write(view, new Map(before), Cause.none);
        view.reinsertAll();
        this.evaluate(view);
      }
    };
  }

  /** The features written since the last call. One that was removed and added again is listed as both. */
  takeJournal(): Change[] {
    const changes = [...this.#journal.values()].filter(({ before, after }) => !equalJson(before, after));
    this.#journal = new Map();
    return changes;
  }

  #note(view: View, id: string, after: StoredFeature | null): void {
    const undo = getOrCreate(this.#sinceCheckpoint, view, () => new Map());
    if (!undo.has(id)) undo.set(id, view.model.get(id)?.stored ?? null);
    let key = `${view.name}.${id}`;
    // Coming back puts a feature at the end of its list, so its removal must be kept on record.
    while (this.#journal.get(key)?.after === null) key += ".again";
    const before = this.#journal.has(key)
      ? (this.#journal.get(key)?.before ?? null)
      : (view.model.get(id)?.stored ?? null);
    this.#journal.set(key, { kind: "feature", view: view.name, id, before, after });
  }

  /** The part's own axes are those of its largest body. */
  #alignPartFrame(): void {
    this.#bodiesMoved = false;
    const bulk = (placement: Placement): number => volumeOf(localBoundsOf(placement));
    const bodies = [...this.views.keys()].sort().map((name) => {
      const view = this.views.get(name);
      return [...(view?.bodies ?? [])].sort().flatMap((id) => view?.model.get(id)?.instances[0]?.placement ?? []);
    });
    const largest = maxBy(bodies.find((each) => each.length > 0) ?? [], bulk);
    const [solid] = largest ? extentAt(largest).primitives : [];
    this.cellular.setPartFrame(solid?.kind === "mesh" ? partFrameOf(solid) : (largest?.frame ?? WORLD));
  }
}
