// Reads a list of operations against the part, without changing it. So a list is applied whole or not at all.

import { declare, detach, detachedId, FeatureModel } from "@manyview/features";
import {
  type Bond,
  type Change,
  type Conflict,
  type ConflictSide,
  checkedFeature,
  featureOf,
  featureSubject,
  InputError,
  isObject,
  mergePatch,
  type Operation,
  type StoredFeature,
  suggest,
} from "@manyview/part";
import { conflictOver, editFor, type Ledger, type ProductModel, type View, writeConflictKey } from "@manyview/views";

export interface Resolution {
  readonly conflict: Conflict;
  readonly kept: ConflictSide;
}

export class Batch {
  readonly changes: Change[] = [];
  /** The changes that only describe the same shapes in another way, and so give no feature precedence. */
  readonly restatements = new Set<Change>();
  readonly resolutions: Resolution[] = [];
  /** The keys of the write conflicts that are settled. */
  readonly settled: string[] = [];
  readonly #product: ProductModel;
  readonly #ledger: Ledger;
  readonly #written = new Map<string, StoredFeature | null>();

  constructor(product: ProductModel, ledger: Ledger, operations: readonly Operation[]) {
    this.#product = product;
    this.#ledger = ledger;
    for (const [index, operation] of operations.entries()) {
      try {
        this.#read(operation);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`Operation ${index + 1}: ${error.message}`) : error;
      }
    }
  }

  #read(operation: Operation): void {
    if (operation.op === "resolve") this.#resolve(operation.conflict, operation.keep);
    else if (operation.op === "variable")
      this.changes.push({ kind: "variable", name: operation.name, before: null, after: operation.value });
    else if (operation.op === "intent")
      this.#decideIntent(this.#view(operation.view), operation.intent, operation.bond);
    else if (operation.op === "remove")
      this.#write(this.#view(operation.view), this.#existing(operation.view, operation.feature).id, null);
    else if (operation.op === "detach") this.#detach(this.#view(operation.view), operation.feature, operation.id);
    else if (operation.op === "add") {
      const [view, { id }] = [this.#view(operation.view), operation.feature];
      this.#mustBeFree(view, id);
      this.#write(view, id, operation.feature);
    } else {
      const { op: _, view, feature: id, ...patch } = operation;
      if (patch.id !== undefined && patch.id !== id)
        throw new InputError(`${featureSubject(view, id)}, key "id": an id cannot be changed.`);
      this.#write(this.#view(view), id, { ...mergePatch(this.#existing(view, id), patch), id });
    }
  }

  #view(name: string): View {
    const view = this.#product.views.get(name);
    if (!view) throw new InputError(`the view "${name}" is not open.${suggest(name, [...this.#product.views.keys()])}`);
    return view;
  }

  #current(view: View, id: string): StoredFeature | null {
    const written = this.#written.get(`${view.name}.${id}`);
    return written === undefined ? (view.model.get(id)?.stored ?? null) : written;
  }

  #existing(name: string, id: string): StoredFeature {
    const view = this.#view(name);
    const feature = this.#current(view, id);
    if (feature) return feature;
    const hint =
      featureOf(id) === id
        ? suggest(
            id,
            [...view.model.entries()].map((entry) => entry.id),
          )
        : ` Address the whole pattern, "${featureOf(id)}", or detach the instance first.`;
    throw new InputError(`the ${name} view has no feature "${id}".${hint}`);
  }

  #mustBeFree(view: View, id: string): void {
    if (this.#current(view, id)) throw new InputError(`the ${view.name} view already has a feature "${id}".`);
  }

  /** The view's features as the operations so far would leave them. */
  #modelOf({ name, model }: View): FeatureModel {
    const features = new Map<string, StoredFeature | null>();
    const variables = new Map(model.settings.variables);
    for (const change of this.changes) {
      if (change.kind === "feature" && change.view === name) features.set(change.id, change.after);
      else if (change.kind === "variable" && change.after === null) variables.delete(change.name);
      else if (change.kind === "variable") variables.set(change.name, change.after);
    }
    if (features.size === 0 && !this.changes.some(({ kind }) => kind === "variable")) return model;
    const edited = new FeatureModel(name, model.library, { ...model.settings, variables });
    edited.update(new Map([...[...model.entries()].map(({ id, stored }) => [id, stored] as const), ...features]));
    return edited;
  }

  #detach(view: View, instance: string, statedId: string | undefined): void {
    const pattern = this.#existing(view.name, featureOf(instance));
    const id =
      statedId ??
      detachedId(pattern.id, (each) => !!this.#current(view, each) || this.#ledger.reserves(view.name, each));
    this.#mustBeFree(view, id);
    const outranking = (each: string): string[] => {
      const shape = view.shapeOf(each);
      return (shape?.intersecting ?? [])
        .filter((other) => shape && other.nature !== shape.nature && other.precedence > shape.precedence)
        .map((other) => featureOf(other.id));
    };
    const start = this.changes.length;
    for (const [each, feature] of detach(this.#modelOf(view), instance, id, outranking))
      this.#write(view, each, feature);
    for (const change of this.changes.slice(start)) this.restatements.add(change);
  }

  #write(view: View, id: string, feature: StoredFeature | null): void {
    const after = feature && checkedFeature(feature, view.name, featureSubject(view.name, id));
    if (after) declare(after, view.model.library, view.name);
    this.changes.push({ kind: "feature", view: view.name, id, before: this.#current(view, id), after });
    this.#written.set(`${view.name}.${id}`, after);
  }

  /** A decision is stored in the view's body, so it is saved, shared and undone like any other value. */
  #decideIntent(view: View, id: string, bond: Bond | null): void {
    const bodies = [...view.bodies].sort().flatMap((body) => this.#current(view, body) ?? []);
    const decided = bodies.find(({ intents }) => isObject(intents) && Object.hasOwn(intents, id));
    const offered = decided ? undefined : view.validity.intents.report().find((intent) => intent.id === id);
    const storedIn = decided ?? bodies[0];
    if (!decided && !offered)
      throw new InputError(`the ${view.name} view has no intent "${id}". Its features may have changed.`);
    if (!storedIn) throw new InputError(`the ${view.name} view has no body, such as a block, to keep its intents.`);
    const decision = bond && {
      ...(offered && { kind: offered.kind, features: offered.features, planes: offered.planes }),
      bond,
    };
    this.#write(view, storedIn.id, { ...mergePatch(storedIn, { intents: { [id]: decision } }), id: storedIn.id });
  }

  #resolve(id: string, keep: string): void {
    const writeConflict = this.#ledger.writeConflicts.all().find((each) => conflictOver(each).id === id);
    const conflict = writeConflict ? conflictOver(writeConflict) : this.#ledger.conflicts.get(id);
    if (!conflict)
      throw new InputError(`there is no conflict "${id}". It may have been settled, or its values changed.`);
    const [kept, other] = conflict.sides.filter((side) => side.id === keep || side.view === keep);
    if (!kept || other) {
      const sides = conflict.sides.map((side) => `${side.id} (${side.view})`).join(", ");
      throw new InputError(`"${keep}" is not one side of the conflict "${id}". Keep one of: ${sides}.`);
    }
    if (!writeConflict) {
      this.resolutions.push({ conflict, kept });
      return;
    }
    const current =
      writeConflict.view === null || writeConflict.id === null
        ? null
        : this.#current(this.#view(writeConflict.view), writeConflict.id);
    const edit = editFor(writeConflict, writeConflict.claims[conflict.sides.indexOf(kept)]?.value ?? null, current);
    if (edit.kind === "feature") this.#written.set(`${edit.view}.${edit.id}`, edit.after);
    this.changes.push(edit);
    this.settled.push(writeConflictKey(writeConflict));
  }
}
