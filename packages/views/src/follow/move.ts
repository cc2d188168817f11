import { formatMeasure, type Placement, type Refusal, samePlacement, UNIT_OF } from "@manyview/features";
import { roundTo } from "@manyview/geometry";
import type { Conflict, ConflictSide, Json, StoredFeature } from "@manyview/part";
import { featureOf, shortHash } from "@manyview/part";
import type { View } from "../view.ts";

/** How an instance in one view differs from the agreed state. */
export interface Move {
  readonly view: View;
  readonly id: string;
  readonly was?: Placement;
  readonly now?: Placement;
  /** Its feature as it was stored in the agreed state. */
  readonly feature?: StoredFeature;
  readonly author?: string;
  /** No one has edited it: it has only gone along with something that it depends on. */
  readonly dragged: boolean;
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
  readonly unit?: string;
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

  /** The same dispute, with some moves answered for by others. */
  by(movers: (move: Move) => readonly Move[]): Dispute {
    const stances = this.stances.map((stance) => {
      const moves = stance.moves.flatMap((move) => (movers(move).length > 0 ? movers(move) : [move]));
      return moves.length > 0 ? { ...stance, moves, features: [...new Set(moves.map(({ id }) => id))] } : stance;
    });
    return new Dispute(this.message, stances);
  }

  get conflict(): Conflict {
    const sides = this.stances.map(({ view, features, moves, value, unit }) => ({
      view: view.name,
      features: [...features],
      author: moves[0]?.author ?? null,
      value,
      ...(unit && { unit }),
      ...(moves.length === 0 && { guards: true }),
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

export function stanceOf(moves: readonly [Move, ...Move[]], value: Json, unit?: string): Stance {
  const [{ view }] = moves;
  const own = moves.filter((move) => move.view === view);
  return { view, features: own.map(({ id }) => id), moves: own, value, unit };
}

/** `"hole" in design` */
export const named = ({ view, id }: Pick<Move, "view" | "id">): string => `"${id}" in ${view.name}`;

/** What a move did, as a value to show beside the other side's. */
export function summaryOf({ was, now }: Move): Json {
  if (!now) return "removed";
  const changed = Object.entries(now.params).filter(([name, value]) => was?.params[name] !== value);
  return changed.length > 0
    ? Object.fromEntries(changed.map(([name, value]) => [name, roundTo(value)]))
    : { origin: now.frame.origin.map((value) => roundTo(value)) };
}

/** A change that a feature of another view forbids. */
export function forbidden(moves: readonly [Move, ...Move[]], view: View, id: string, why: string | Refusal): Dispute {
  const [first] = moves;
  const { held, wished, measure } = typeof why === "string" ? ({} as Partial<Refusal>) : why;
  const reason = typeof why === "string" ? why : `its ${why.key} ${why.message}`;
  const wish = wished === undefined ? "" : ` to ${formatMeasure(wished, measure)}`;
  const unit = UNIT_OF[measure ?? "length"];
  const guard = { view, features: [featureOf(id)], moves: [] };
  return new Dispute(`The change to ${named(first)} would change ${named({ view, id })}${wish}, but ${reason}.`, [
    wished === undefined ? stanceOf(moves, summaryOf(first)) : stanceOf(moves, roundTo(wished), unit),
    held === undefined ? { ...guard, value: "as it is" } : { ...guard, value: roundTo(held), unit },
  ]);
}
