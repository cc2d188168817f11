// What a check looks at: one instance of a feature, and what the cellular model knows about its shape.
import type { Cell, Patch, Shape } from "@manyview/cellular";
import type { Entry, FeatureModel, Placement } from "@manyview/features";
import { groupBy } from "@manyview/geometry";

export class Subject {
  readonly shape: Shape;
  readonly entry: Entry;
  readonly placement: Placement;
  readonly model: FeatureModel;
  #patches: Map<string | undefined, Patch[]> | undefined;
  #absorbed: boolean | undefined;

  constructor(shape: Shape, entry: Entry, placement: Placement, model: FeatureModel) {
    this.shape = shape;
    this.entry = entry;
    this.placement = placement;
    this.model = model;
  }

  get view(): string {
    return this.shape.view;
  }

  /** Whether taking it away would change no cell's nature. */
  get absorbed(): boolean {
    if (this.#absorbed !== undefined) return this.#absorbed;
    this.#absorbed = true;
    for (const cell of this.shape.eachCell()) {
      this.#absorbed = !cell.dependsOn(this.shape);
      if (!this.#absorbed) break;
    }
    return this.#absorbed;
  }

  /** The patches of one face, or of all, seen from inside the shape. */
  patches(face?: string): Patch[] {
    this.#patches ??= groupBy(this.shape.patches(), (patch) => patch.elementOf(this.shape)?.name);
    return face === undefined ? [...this.#patches.values()].flat() : (this.#patches.get(face) ?? []);
  }

  /** Whether a patch of its boundary is a wall of the part, and faces as the feature means it to. */
  shows({ cell, beyond }: Patch): boolean {
    return cell.nature(this.view) === this.shape.nature && beyond.nature(this.view) !== this.shape.nature;
  }

  /** The other features of one nature that own some cells. All of them count, so creation order does not. */
  othersIn(cells: readonly Cell[], nature: Shape["nature"]): string[] {
    const owners = cells
      .flatMap(({ owners }) => owners)
      .filter((owner) => owner.view === this.view && owner.nature === nature);
    return [...new Set(owners.map(({ id }) => id))].filter((id) => id !== this.shape.id).sort();
  }
}
