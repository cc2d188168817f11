// Finds the features of another view that a change concerns, and where it would put them. Features are linked by their
// geometry in the agreed state. No table of counterparts is kept, so none can be out of date.

import type { CellularModel } from "@manyview/cellular";
import {
  cornersAt,
  datumOf,
  equivalentFrames,
  extentAt,
  localBoundsOf,
  type Placement,
  placeAs,
  planeAt,
  sameGeometry,
  withoutClass,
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
import { mayBeFoundAgain } from "../definitions.ts";
import type { View } from "../view.ts";
import { hasMoved, type InstanceChange } from "./instance-change.ts";

export interface Proposal {
  readonly change: InstanceChange;
  readonly id: string;
  readonly agreed: Placement;
  /** Absent if the feature is to be removed. */
  readonly wanted?: Placement;
  /** Whether it is removed only to be identified again, because its class cannot have the new shape. */
  readonly reidentify?: boolean;
  /** The faces that must be where `wanted` has them. */
  readonly fixedFaces: ReadonlySet<string> | "all";
}

/** A view that follows, as it was in the agreed state: before its own changes. */
export class Follower {
  readonly view: View;
  readonly changes: ReadonlyMap<string, InstanceChange>;
  readonly #cellular: CellularModel;
  readonly #duplicates = new Map<Placement, string[]>();
  readonly #movedFrom = new Map<string, string[]>();

  constructor(view: View, changes: readonly InstanceChange[], cellular: CellularModel) {
    this.view = view;
    this.#cellular = cellular;
    this.changes = new Map(
      changes.filter((change) => change.view === view && hasMoved(change)).map((change) => [change.id, change]),
    );
    for (const { id, was } of this.changes.values())
      if (was) this.#movedFrom.set(this.#key(was), [...(this.#movedFrom.get(this.#key(was)) ?? []), id]);
  }

  agreed(id: string): Placement | undefined {
    return this.changes.has(id) ? this.changes.get(id)?.was : this.view.placementOf(id);
  }

  /** The duplicates of a changed instance: those in this view that were the same solid, of the same nature. */
  duplicatesOf({ was }: Pick<InstanceChange, "was">): string[] {
    // The first result is kept, because the duplicates are then removed from the cellular model.
    return was ? getOrCreate(this.#duplicates, was, () => this.#findDuplicates(was)) : [];
  }

  #findDuplicates(was: Placement): string[] {
    const key = this.#key(was);
    const unchanged = this.#cellular
      .shapesWith(key)
      .filter(({ view, id }) => view === this.view.name && !this.changes.has(id));
    return [...unchanged.map(({ id }) => id), ...(this.#movedFrom.get(key) ?? [])].filter(
      (id) => this.agreed(id)?.class.nature === was.class.nature,
    );
  }

  /**
   * The holes that lay within a changed hole and had the same wall. They differ from it only in where they start or
   * end.
   */
  sameHolesOf({ was, now }: InstanceChange): string[] {
    const wall = was && datumOf(was, "side");
    const next = now && datumOf(now, "side");
    if (!was || !wall || was.class.nature !== "subtractive" || (next && coincide(wall, next))) return [];
    const bounds = inflate(localBoundsOf(was), RESOLUTION);
    const within = (placement: Placement): boolean =>
      [placement.frame.origin, planeAt(placement, { axis: 2, sense: -1 }).point].every((point) =>
        boundsOverlap(bounds, boundsOf([toLocal(was.frame, point)])),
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

/** Proposes that a duplicate becomes the same solid as the changed instance. Its frame turns as that instance's did. */
export function duplicateProposal(change: InstanceChange, id: string, follower: Follower): Proposal | undefined {
  const { was, now } = change;
  const agreed = follower.agreed(id);
  if (!agreed) return undefined;
  if (!was || !now || now.class.nature !== was.class.nature) return { change, id, agreed, fixedFaces: "all" };
  // A blend is placed by its edge, so only its sizes are copied. The two views may name the edge's faces in either
  // order.
  if (now.class.shape.source === "edge" && agreed.class.shape.family === now.class.shape.family) {
    const [own, other] = [datumOf(agreed, "first"), datumOf(was, "first")];
    const { distance, distance2 } = now.params;
    const swapped = own && other && !coincide(own, other) && distance !== undefined && distance2 !== undefined;
    return {
      change,
      id,
      agreed,
      wanted: { ...agreed, params: swapped ? { distance: distance2, distance2: distance } : now.params },
      fixedFaces: "all",
    };
  }
  const rotatedWith = (direction: Vec3): Vec3 =>
    directionToWorld(
      now.frame,
      perAxis((axis) => dot(direction, was.frame.axes[axis])),
    );
  const [x, y, z] = agreed.frame.axes;
  const unclassified = withoutClass(now);
  // Turning a cylinder or a hole about its axis changes nothing, so it keeps its frame. Any other frame must be one in
  // which the solid has the same parameters.
  const isRound = unclassified.family === "cylinder" || now.class.shape.drilled;
  const rotatedFrame: Frame =
    isRound && sameDirection(rotatedWith(z), z)
      ? agreed.frame
      : { ...now.frame, axes: [rotatedWith(x), rotatedWith(y), rotatedWith(z)] };
  const allowed = equivalentFrames(unclassified).some(
    ({ axes }) =>
      sameDirection(axes[2], rotatedFrame.axes[2]) && (isRound || sameDirection(axes[0], rotatedFrame.axes[0])),
  );
  const wanted =
    allowed && sameGeometry(now.geometry, agreed.geometry)
      ? placeAs(unclassified, agreed.class, rotatedFrame)
      : undefined;
  return wanted || mayBeFoundAgain(agreed.class, follower.view.strategy)
    ? { change, id, agreed, wanted, reidentify: !wanted, fixedFaces: "all" }
    : undefined;
}
