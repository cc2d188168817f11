// Which features of another view a move concerns, and where it would put them. Faces are linked by their geometry in
// the agreed state: no table of counterparts is kept, so none can go stale.

import type { CellularModel } from "@manyview/cellular";
import {
  blankOf,
  cornersAt,
  datumOf,
  extentAt,
  type Placement,
  placeBlank,
  planeAt,
  roomOf,
  sameShape,
  turnsOf,
} from "@manyview/features";
import {
  boundsOf,
  boundsOverlap,
  coincide,
  directionToWorld,
  dot,
  type Frame,
  getOrCreate,
  inflate,
  perAxis,
  RESOLUTION,
  sameDirection,
  toLocal,
  type Vec3,
} from "@manyview/geometry";
import { identifiable } from "../definitions.ts";
import type { View } from "../view.ts";
import { hasMoved, type Move } from "./move.ts";

export interface Proposal {
  readonly move: Move;
  readonly id: string;
  readonly agreed: Placement;
  /** Absent where the feature is to go. */
  readonly wanted?: Placement;
  /** Whether it goes only to be identified anew, because its class cannot take the change. */
  readonly anew?: boolean;
  /** The faces that must be where `wanted` has them. */
  readonly firm: ReadonlySet<string> | "all";
}

/** A view as it was in the agreed state: its instances, but for its own moves. */
export class Follower {
  readonly view: View;
  readonly moves: ReadonlyMap<string, Move>;
  readonly #cellular: CellularModel;
  readonly #twins = new Map<Placement, string[]>();
  readonly #movedFrom = new Map<string, string[]>();

  constructor(view: View, moves: readonly Move[], cellular: CellularModel) {
    this.view = view;
    this.#cellular = cellular;
    this.moves = new Map(moves.filter((move) => move.view === view && hasMoved(move)).map((move) => [move.id, move]));
    for (const { id, was } of this.moves.values())
      if (was) this.#movedFrom.set(this.#key(was), [...(this.#movedFrom.get(this.#key(was)) ?? []), id]);
  }

  agreed(id: string): Placement | undefined {
    return this.moves.has(id) ? this.moves.get(id)?.was : this.view.placementOf(id);
  }

  /** The instances that were the very same solid as a move's, and of the same nature. */
  twinsOf({ was }: Pick<Move, "was">): string[] {
    // The first answer stands, because twins are then lifted out of the cellular model.
    return was ? getOrCreate(this.#twins, was, () => this.#findTwins(was)) : [];
  }

  #findTwins(was: Placement): string[] {
    const key = this.#key(was);
    const standing = this.#cellular
      .shapesWith(key)
      .filter(({ view, id }) => view === this.view.name && !this.moves.has(id));
    return [...standing.map(({ id }) => id), ...(this.#movedFrom.get(key) ?? [])].filter(
      (id) => this.agreed(id)?.class.nature === was.class.nature,
    );
  }

  /** The holes that lay within a move's hole and had its wall: the same hole, but for where it starts or ends. */
  boresOf({ was, now }: Move): string[] {
    const wall = was && datumOf(was, "side");
    const next = now && datumOf(now, "side");
    if (!was || !wall || was.class.nature !== "subtractive" || (next && coincide(wall, next))) return [];
    const room = inflate(roomOf(was), RESOLUTION);
    const within = (placement: Placement): boolean =>
      [placement.frame.origin, planeAt(placement, { axis: 2, sense: -1 }).point].every((point) =>
        boundsOverlap(room, boundsOf([toLocal(was.frame, point)])),
      );
    return this.#cellular
      .shapesNear(cornersAt(was))
      .filter(({ view, nature, id }) => {
        const placement = view === this.view.name && nature === "subtractive" ? this.agreed(id) : undefined;
        const own = placement?.class.shape.family === "cylinder" && datumOf(placement, "side");
        return own && coincide(own, wall) && within(placement);
      })
      .map(({ id }) => id);
  }

  #key(placement: Placement): string {
    return this.#cellular.keyOf(extentAt(placement));
  }
}

/** A twin takes the moved solid, turned relative to it as before. */
export function twinProposal(move: Move, id: string, follower: Follower): Proposal | undefined {
  const { was, now } = move;
  const agreed = follower.agreed(id);
  if (!agreed) return undefined;
  if (!was || !now || now.class.nature !== was.class.nature) return { move, id, agreed, firm: "all" };
  // A blend goes with its own edge, so only its sizes pass. The two views may name the edge's faces in either order.
  if (now.class.shape.source === "edge" && agreed.class.shape.family === now.class.shape.family) {
    const [own, other] = [datumOf(agreed, "first"), datumOf(was, "first")];
    const { distance, distance2 } = now.params;
    const swapped = own && other && !coincide(own, other) && distance !== undefined && distance2 !== undefined;
    return {
      move,
      id,
      agreed,
      wanted: { ...agreed, params: swapped ? { distance: distance2, distance2: distance } : now.params },
      firm: "all",
    };
  }
  const carried = (direction: Vec3): Vec3 =>
    directionToWorld(
      now.frame,
      perAxis((axis) => dot(direction, was.frame.axes[axis])),
    );
  const [x, y, z] = agreed.frame.axes;
  const blank = blankOf(now);
  // A cylinder's x means nothing, and a shape with further parameters has them about its own z.
  const turned: Frame =
    blank.family === "cylinder" && sameDirection(carried(z), z)
      ? agreed.frame
      : { ...now.frame, axes: [carried(x), carried(y), carried(z)] };
  const allowed = turnsOf(blank).some(
    ({ axes }) =>
      sameDirection(axes[2], turned.axes[2]) && (blank.family === "cylinder" || sameDirection(axes[0], turned.axes[0])),
  );
  const wanted =
    allowed && sameShape(now.geometry, agreed.geometry) ? placeBlank(blank, agreed.class, turned) : undefined;
  return wanted || identifiable(agreed.class) ? { move, id, agreed, wanted, anew: !wanted, firm: "all" } : undefined;
}
