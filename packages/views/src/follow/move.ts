import { featureOf, formatMeasure, type Placement, samePlacement } from "@manyview/features";
import { tidy } from "@manyview/geometry";
import type { Conflict, Json } from "@manyview/part";
import type { View } from "../view.ts";

/** How an instance in one view differs from the agreed state. */
export interface Move {
  readonly view: View;
  readonly id: string;
  readonly was?: Placement;
  readonly now?: Placement;
  readonly author?: string;
  /** A person has chosen it in a conflict, so what stands in its way yields. */
  readonly overrules: boolean;
}

export const hasMoved = ({ was, now }: Move): boolean => !samePlacement(was, now);

export interface Stance {
  readonly view: View;
  readonly features: readonly string[];
  /** None, on a side that only stands in the way. */
  readonly moves: readonly Move[];
  readonly value: Json;
}

/** Moves that cannot be followed until a person chooses. */
export class Dispute {
  readonly message: string;
  readonly stances: readonly Stance[];

  constructor(message: string, stances: readonly Stance[]) {
    this.message = message;
    this.stances = stances.toSorted((a, b) => a.view.name.localeCompare(b.view.name, "en"));
  }

  get moves(): Move[] {
    return this.stances.flatMap(({ moves }) => moves);
  }

  /** Its id follows from what is disputed, so a choice made about other values does not settle it. */
  get conflict(): Conflict {
    const sides = this.stances.map(({ view, features, moves, value }) => ({
      view: view.name,
      features: [...features],
      author: moves[0]?.author ?? null,
      value,
    }));
    let hash = 0x811c9dc5;
    for (const character of JSON.stringify(sides)) hash = Math.imul(hash ^ (character.codePointAt(0) ?? 0), 0x01000193);
    const id = `c${(hash >>> 0).toString(36)}`;
    return { id, message: this.message, sides: sides.map((side, index) => ({ id: `${id}-${index + 1}`, ...side })) };
  }
}

export function stanceOf(moves: readonly [Move, ...Move[]], value: Json): Stance {
  const [{ view }] = moves;
  const own = moves.filter((move) => move.view === view);
  return { view, features: own.map(({ id }) => id), moves: own, value };
}

/** `"hole" in design` */
export const named = ({ view, id }: Pick<Move, "view" | "id">): string => `"${id}" in ${view.name}`;

/** What a move did, as a value to show beside the other side's. */
export function summaryOf({ was, now }: Move): Json {
  if (!now) return "removed";
  const changed = Object.entries(now.params).filter(([name, value]) => was?.params[name] !== value);
  return changed.length > 0
    ? Object.fromEntries(changed.map(([name, value]) => [name, tidy(value)]))
    : { origin: now.frame.origin.map((value) => tidy(value)) };
}

/** A change that a feature of another view forbids. */
export function forbidden(
  moves: readonly [Move, ...Move[]],
  view: View,
  id: string,
  what: string,
  values?: { held?: number; wished?: number },
): Dispute {
  const [first] = moves;
  const wish = values?.wished === undefined ? "" : ` to ${formatMeasure(values.wished)}`;
  return new Dispute(`The change to ${named(first)} would change ${named({ view, id })}${wish}, but ${what}.`, [
    stanceOf(moves, values?.wished === undefined ? summaryOf(first) : tidy(values.wished)),
    { view, features: [featureOf(id)], moves: [], value: values?.held === undefined ? "as it is" : tidy(values.held) },
  ]);
}
