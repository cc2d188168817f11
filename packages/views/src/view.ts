// One open view: its feature model, its shapes in the cellular model, their precedence and their findings.

import type { CellularModel, Shape } from "@manyview/cellular";
import {
  boundsAt,
  Cause,
  type Constraint,
  constraintsOf,
  type Edits,
  extentAt,
  FeatureModel,
  type FeatureUpdate,
  type Instance,
  type Overlaps,
  type Placement,
  Precedence,
  type Settings,
} from "@manyview/features";
import type { StoredFeature } from "@manyview/part";
import { featureOf } from "@manyview/part";
import { blendsSharingPattern, type RatedFinding, Validity, type ViewState } from "@manyview/validity";
import type { Strategy, ViewDefinition } from "./definitions.ts";
import { IdGenerator } from "./id-generator.ts";

export class View implements ViewState {
  readonly name: string;
  readonly definition: ViewDefinition;
  readonly strategy: Strategy;
  readonly model: FeatureModel;
  readonly validity: Validity;
  readonly cellular: CellularModel;
  readonly limits: ViewState["limits"];
  readonly views: ViewState["views"];
  readonly #precedence: Precedence;
  readonly #instances = new Map<string, Instance>();
  readonly #shapes = new Map<string, Shape>();
  /** The features of a body class. */
  readonly bodies = new Set<string>();
  readonly idGenerator = new IdGenerator();
  /** The instances whose shapes are out of the cellular model for now. */
  readonly removed = new Set<string>();
  #moved = new Map<string, Cause>();
  #written = new Set<string>();
  #scope = new Set<string>();

  constructor(
    name: string,
    definition: ViewDefinition,
    cellular: CellularModel,
    settings: Settings,
    { limits, views }: Pick<ViewState, "limits" | "views">,
  ) {
    const { library, strategy } = definition;
    this.definition = definition;
    this.name = name;
    this.strategy = strategy;
    this.model = new FeatureModel(name, library, settings);
    this.cellular = cellular;
    this.limits = limits;
    this.views = views;
    this.validity = new Validity(this);
    this.#precedence = new Precedence(this.model);
    cellular.addView(name);
  }

  placementOf(instance: string): Placement | undefined {
    return this.#instances.get(instance)?.placement;
  }

  shapeOf(instance: string): Shape | undefined {
    return this.#shapes.get(instance);
  }

  get shapes(): IterableIterator<Shape> {
    return this.#shapes.values();
  }

  /** Solves the edits and hands the changed shapes to the cellular model. `cause` is what criterion II goes by. */
  write(edits: Edits, cause: Cause, variablesChanged = false): FeatureUpdate[] {
    const updates = this.model.update(edits, variablesChanged);
    for (const { id, before, after } of updates) {
      const [old, next] = [new Set(before?.instances), new Set(after?.instances)];
      const gone = [...old].filter((instance) => !next.has(instance));
      const fresh = [...next].filter((instance) => !old.has(instance));
      for (const instance of gone) {
        this.remove(instance.id);
        this.removed.delete(instance.id);
        this.#instances.delete(instance.id);
        this.validity.forget(instance.id);
        this.#scope.add(instance.id);
      }
      for (const instance of fresh) {
        this.#instances.set(instance.id, instance);
        this.#insert(instance.id);
      }
      // A feature that could not be placed comes back to the overlaps that it had, not to new ones.
      const own =
        before?.instances.length === 0 ? Cause.none : edits.has(id) || cause === Cause.none ? cause : Cause.dragged;
      if (gone.length + fresh.length > 0) this.#moved.set(id, this.#moved.get(id) || own);
      this.bodies[after?.instances[0]?.placement.class.body ? "add" : "delete"](id);
      this.#written.add(id);
      for (const { placement } of [...gone, ...next]) this.validity.touch(boundsAt(placement));
      if (old.size === 0) this.validity.forget(id);
      if (after) this.validity.checkUnplaced(after);
      const blends = [before, after].flatMap((entry) =>
        entry && edits.has(id) ? blendsSharingPattern(this.model, entry) : [],
      );
      for (const instance of [...next, ...blends.flatMap(({ instances }) => instances)]) this.#scope.add(instance.id);
    }
    if (updates.length > 0) this.validity.forgetFixes();
    return updates;
  }

  /** Takes an instance's shape out of the cellular model. */
  remove(instance: string): void {
    const shape = this.#shapes.get(instance);
    if (shape) this.cellular.remove(shape);
    this.#shapes.delete(instance);
    this.removed.add(instance);
  }

  /** Puts back the shapes that were removed, except those of some features. */
  reinsertAll(except?: ReadonlySet<string>): void {
    for (const id of this.removed) if (!except?.has(featureOf(id))) this.#insert(id);
  }

  #insert(id: string): void {
    this.removed.delete(id);
    const placement = this.placementOf(id);
    if (!placement || this.#shapes.has(id)) return;
    const constraints = (): Constraint[] => {
      const declaration = this.model.get(featureOf(id))?.declaration;
      return declaration ? constraintsOf(declaration, placement) : [];
    };
    const spec = { id, nature: placement.class.nature, extent: extentAt(placement), constraints };
    this.#shapes.set(id, this.cellular.add(this.name, spec, this.#precedence.numberOf(featureOf(id))));
  }

  /** Criterion II for what has moved. Returns the features that must be written to record it. */
  detectPrecedence(): Map<string, StoredFeature> {
    const changed = new Map<string, Overlaps>();
    for (const [id, cause] of this.#moved) {
      const shapes = (this.model.get(id)?.instances ?? []).flatMap((instance) => this.shapeOf(instance.id) ?? []);
      const opposing = shapes.flatMap((shape) => shape.intersecting.filter(({ nature }) => nature !== shape.nature));
      changed.set(id, { cause, opposing: new Set(opposing.map((opponent) => featureOf(opponent.id))) });
    }
    this.#moved = new Map();
    return this.#precedence.detect(changed);
  }

  /** Gives the shapes precedence numbers that honour both criteria. */
  sortPrecedence(): void {
    if (this.#written.size > 0 && this.#precedence.revise(this.#written))
      for (const [id, shape] of this.#shapes)
        this.cellular.setPrecedence(shape, this.#precedence.numberOf(featureOf(id)));
    this.#written = new Set();
  }

  /** Adds an instance to the interaction scope. */
  markAffected(instance: string): void {
    this.#scope.add(instance);
  }

  /** Checks the interaction scope. Returns the findings that are new to the instances in it. */
  validate(): RatedFinding[] {
    const raised: RatedFinding[] = [];
    for (const id of this.#scope) {
      const [shape, entry, placement] = [this.shapeOf(id), this.model.get(featureOf(id)), this.placementOf(id)];
      if (shape && entry && placement) raised.push(...this.validity.check(shape, entry, placement));
    }
    this.validity.neighbours.forgetCells();
    raised.push(...this.validity.checkWhole(this.#scope));
    this.#scope = new Set();
    return raised;
  }
}
