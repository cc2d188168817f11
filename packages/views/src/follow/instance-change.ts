import { type ChangeRefused, formatMeasure, type Placement, samePlacement, UNIT_OF } from "@manyview/features";
import { roundTo } from "@manyview/geometry";
import type { Conflict, ConflictSide, Json, StoredFeature } from "@manyview/part";
import { featureOf, shortHash } from "@manyview/part";
import type { View } from "../view.ts";

/** How an instance in one view differs from the agreed state. */
export interface InstanceChange {
  readonly view: View;
  readonly id: string;
  readonly was?: Placement;
  readonly now?: Placement;
  /** Its feature as it was stored in the agreed state. */
  readonly feature?: StoredFeature;
  readonly author?: string;
  /** No one has edited it. It has only moved with a feature that it depends on. */
  readonly dragged: boolean;
  /** A person has kept it in a conflict, so it overrides locks, formulas and constraints. */
  readonly overrules: boolean;
}

export const hasMoved = ({ was, now }: InstanceChange): boolean => !samePlacement(was, now);

export interface DisputeSide {
  readonly view: View;
  readonly features: readonly string[];
  /** Empty if the side is a lock, a formula or a constraint. */
  readonly changes: readonly InstanceChange[];
  readonly value: Json;
  readonly unit?: string;
}

/**
 * A conflict within one round: changes that cannot be followed until a person chooses. `conflict` gives its stored
 * form.
 */
export class Dispute {
  readonly message: string;
  readonly disputeSides: readonly DisputeSide[];

  constructor(message: string, disputeSides: readonly DisputeSide[]) {
    this.message = message;
    this.disputeSides = disputeSides.toSorted((a, b) => a.view.name.localeCompare(b.view.name, "en"));
  }

  get changes(): InstanceChange[] {
    return this.disputeSides.flatMap(({ changes }) => changes);
  }

  /** The same dispute, with each change replaced by the changes that caused it. */
  by(causes: (change: InstanceChange) => readonly InstanceChange[]): Dispute {
    const disputeSides = this.disputeSides.map((side) => {
      const changes = side.changes.flatMap((change) => (causes(change).length > 0 ? causes(change) : [change]));
      return changes.length > 0 ? { ...side, changes, features: [...new Set(changes.map(({ id }) => id))] } : side;
    });
    return new Dispute(this.message, disputeSides);
  }

  get conflict(): Conflict {
    const sides = this.disputeSides.map(({ view, features, changes, value, unit }) => ({
      view: view.name,
      features: [...features],
      author: changes[0]?.author ?? null,
      value,
      ...(unit && { unit }),
      ...(changes.length === 0 && { guards: true }),
    }));
    return conflictOf(this.message, sides);
  }
}

/** Its id follows from what is disputed, so a choice made about other values does not settle it. */
export function conflictOf(
  message: string,
  sides: readonly Omit<ConflictSide, "id">[],
  subject: Json = null,
): Conflict {
  const id = `c${shortHash(JSON.stringify([subject, sides]))}`;
  return { id, message, sides: sides.map((side, index) => ({ id: `${id}-${index + 1}`, ...side })) };
}

export function disputeSide(
  changes: readonly [InstanceChange, ...InstanceChange[]],
  value: Json,
  unit?: string,
): DisputeSide {
  const [{ view }] = changes;
  const own = changes.filter((change) => change.view === view);
  return { view, features: own.map(({ id }) => id), changes: own, value, unit };
}

/** `"hole" in design` */
export const named = ({ view, id }: Pick<InstanceChange, "view" | "id">): string => `"${id}" in ${view.name}`;

/** What a change did, as a value to show beside the other side's. */
export function summaryOf({ was, now }: InstanceChange): Json {
  if (!now) return "removed";
  const changed = Object.entries(now.params).filter(([name, value]) => was?.params[name] !== value);
  return changed.length > 0
    ? Object.fromEntries(changed.map(([name, value]) => [name, roundTo(value)]))
    : { origin: now.frame.origin.map((value) => roundTo(value)) };
}

/** A change that a feature of another view forbids. */
export function forbidden(
  changes: readonly [InstanceChange, ...InstanceChange[]],
  view: View,
  id: string,
  why: string | ChangeRefused,
): Dispute {
  const [first] = changes;
  const { current, requested, measure } = typeof why === "string" ? ({} as Partial<ChangeRefused>) : why;
  const reason = typeof why === "string" ? why : `its ${why.key} ${why.message}`;
  const target = requested === undefined ? "" : ` to ${formatMeasure(requested, measure)}`;
  const unit = UNIT_OF[measure ?? "length"];
  const guard = { view, features: [featureOf(id)], changes: [] };
  return new Dispute(
    `The change to ${named(first)} would change ${named({ view, id })}${target}. That is not possible, because ${reason}.`,
    [
      requested === undefined ? disputeSide(changes, summaryOf(first)) : disputeSide(changes, roundTo(requested), unit),
      current === undefined ? { ...guard, value: "as it is" } : { ...guard, value: roundTo(current), unit },
    ],
  );
}
