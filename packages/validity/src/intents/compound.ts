// The hierarchical and compound intents (section 4.4.3 of Hounsell's thesis). They follow from the interactions between
// features.
import {
  baseFaceOf,
  closedFaces,
  cornersAt,
  directionOf,
  faceAt,
  localBoundsOf,
  openFaces,
  type Placement,
  paramOf,
  sideOf,
} from "@manyview/features";
import {
  boundsOf,
  coaxial,
  coincide,
  DisjointSets,
  groupBy,
  isRevolved,
  lookUp,
  opposite,
  RESOLUTION,
  type Revolved,
  SIDES,
  type Side,
  sameDirection,
  sizeOf,
  toLocal,
  volumeOf,
} from "@manyview/geometry";
import type { IntentKind, Interaction } from "@manyview/part";
import type { PlacedInstance } from "../view-state.ts";
import type { Group } from "./group.ts";

/** An interaction, seen from one of its features. */
export interface DirectedInteraction {
  readonly own: PlacedInstance;
  readonly other: PlacedInstance;
  readonly volume: Interaction["volume"];
  /** Whether it is `own` that is inside, enters or crosses. */
  readonly active: boolean;
  /** The faces of `own` that lie wholly in a face of `other`. */
  readonly within: readonly (readonly [own: string, other: string])[];
}

export function fromBothSides(
  { features, volume, faces }: Interaction,
  placed: (id: string) => PlacedInstance | undefined,
): DirectedInteraction[] {
  const [first, second] = features.map(placed);
  if (!first || !second || volume === "near") return [];
  const inside = (reversed: boolean): Interaction["faces"] =>
    faces.filter((each) => each.kind === "match" || (each.kind === "inside" && !!each.reversed === reversed));
  return [
    { own: first, other: second, volume, active: true, within: inside(false).map((each) => each.faces) },
    { own: second, other: first, volume, active: false, within: inside(true).map(({ faces: [a, b] }) => [b, a]) },
  ];
}

const isCut = ({ shape }: PlacedInstance): boolean => shape.nature === "subtractive";
const bothCuts = ({ own, other }: DirectedInteraction): boolean => isCut(own) && isCut(other);

/** The pairs of a face by which `own` is entered or on which it stands, and the closed face of a cut that it lies in. */
function nestings({ own, other, volume, within }: DirectedInteraction): DirectedInteraction["within"] {
  const entries = isCut(own) ? openFaces(own.placement) : [baseFaceOf(own.placement.class)];
  const apart = isCut(own) ? volume === "adjoint" : true;
  return apart && isCut(other)
    ? within.filter(([face, host]) => entries.includes(face) && closedFaces(other.placement).includes(host))
    : [];
}

const isFloor = (face: string): boolean => face === "bottom" || face === "floor" || face === "shoulder";

const roundFaces = ({ shape }: PlacedInstance): Revolved[] =>
  shape.elements.map(({ surface }) => surface).filter(isRevolved);

/** Whether `own` is a hole that goes on from within `other`, about the same axis. */
function drilledOn({ own, other }: DirectedInteraction): boolean {
  const [wall] = roundFaces(own);
  return !!own.placement.class.shape.drilled && !!wall && roundFaces(other).some((face) => coaxial(face, wall));
}

function isCounterbore(interaction: DirectedInteraction): boolean {
  const [own, { class: cls, params }] = [interaction.own.placement, interaction.other.placement];
  const seated = cls.shape.drilled && !cls.open.includes("bottom") && params.tipAngle === undefined;
  return (
    !!seated &&
    drilledOn(interaction) &&
    paramOf({ params }, "diameter") > paramOf(own, "diameter") + RESOLUTION &&
    interaction.volume !== "inside"
  );
}

function isCountersink(interaction: DirectedInteraction): boolean {
  const { own, other } = interaction;
  return (
    drilledOn(interaction) &&
    (other.placement.params.diameter ?? Infinity) > paramOf(own.placement, "diameter") + RESOLUTION &&
    roundFaces(other).some((face) => face.kind === "cone" && face.convex) &&
    other.placement.class.shape.family !== "countersink"
  );
}

const boundsIn = ({ frame }: Placement, other: Placement): ReturnType<typeof boundsOf> =>
  boundsOf(cornersAt(other).map((corner) => toLocal(frame, corner)));

/** Whether `own` is the neck: two walls that lead from outside to a wider cut behind them. */
function isTSlot(interaction: DirectedInteraction): boolean {
  const [neck, head] = [interaction.own.placement, interaction.other.placement];
  if (neck.class.shape.family !== "box" || head.class.shape.family !== "box" || interaction.volume === "inside")
    return false;
  const [open, own, wide] = [openFaces(neck), localBoundsOf(neck), boundsIn(neck, head)];
  const walled = SIDES.filter(
    (side) => side.sense > 0 && ![side, opposite(side)].some((each) => open.includes(faceAt(each))),
  );
  /** Whether the head is closed on the side to which one of the neck's faces looks. */
  const isWall = (side: Side): boolean =>
    SIDES.some(
      (each) =>
        sameDirection(directionOf(head.frame, each), directionOf(neck.frame, side)) &&
        !openFaces(head).includes(faceAt(each)),
    );
  const undercut = walled.some(
    (side) =>
      wide.min[side.axis] < own.min[side.axis] - RESOLUTION &&
      wide.max[side.axis] > own.max[side.axis] + RESOLUTION &&
      isWall(side) &&
      isWall(opposite(side)),
  );
  // The head's wall that the neck comes through is what overhangs.
  const roofed = SIDES.some((side) => {
    const beyond =
      side.sense > 0
        ? own.max[side.axis] > wide.max[side.axis] + RESOLUTION
        : own.min[side.axis] < wide.min[side.axis] - RESOLUTION;
    return beyond && open.includes(faceAt(side)) && open.includes(faceAt(opposite(side))) && isWall(side);
  });
  return undercut && roofed && interaction.volume !== "cross";
}

/** The host of a cut-out has more than this many times its area. Cuts of like size only overlap. */
const MIN_HOST_RATIO = 3;

/** Whether `own` is a small recess in the rim of `other`, made from the same side. */
function isCutOut({ own, other, volume }: DirectedInteraction): boolean {
  const [small, large] = [own.placement, other.placement];
  const [top, rival] = [own, other].map(
    ({ shape, placement }) => sideOf(placement.class, "top") && shape.elements.find(({ name }) => name === "top"),
  );
  const [a, b] = [sizeOf(localBoundsOf(small)), sizeOf(localBoundsOf(large))];
  const across = boundsIn(large, small);
  const rim = ([0, 1] as const).some(
    (axis) =>
      across.min[axis] < localBoundsOf(large).min[axis] - RESOLUTION ||
      across.max[axis] > localBoundsOf(large).max[axis] + RESOLUTION,
  );
  return (
    ["enter", "general", "adjoint"].includes(volume) &&
    sameDirection(small.frame.axes[2], large.frame.axes[2]) &&
    !!top &&
    !!rival &&
    coincide(top.surface, rival.surface) &&
    rim &&
    MIN_HOST_RATIO * a[0] * a[1] < b[0] * b[1] &&
    volumeOf(localBoundsOf(small)) < volumeOf(localBoundsOf(large))
  );
}

function byHost(
  kind: IntentKind,
  predicate: string,
  test: (interaction: DirectedInteraction) => boolean,
): (interactions: readonly DirectedInteraction[]) => Group[] {
  return (interactions) =>
    [...groupBy(interactions.filter(test), ({ other }) => other.id)].map(([host, found]) => ({
      kind,
      features: [...found.map(({ own }) => own.id), host],
      predicate,
      hosted: true,
    }));
}

function crossings(interactions: readonly DirectedInteraction[]): Group[] {
  const pairs = interactions.filter((each) => each.volume === "cross" && each.active && bothCuts(each));
  const ids = [...new Set(pairs.flatMap(({ own, other }) => [own.id, other.id]))];
  const indexOf = new Map(ids.map((id, index) => [id, index]));
  const sets = new DisjointSets(ids.length);
  for (const { own, other } of pairs) sets.join(lookUp(indexOf, own.id), lookUp(indexOf, other.id));
  return sets.groups(ids).map((features) => ({ kind: "crossing", features, predicate: "cross" }));
}

export const COMPOUND = {
  "nested-bottom": byHost("nested-bottom", "in the floor of", (each) =>
    nestings(each).some(([, host]) => isFloor(host)),
  ),
  "nested-side": byHost("nested-side", "in a wall of", (each) => nestings(each).some(([, host]) => !isFloor(host))),
  counterbore: byHost("counterbore", "counterbored by", (each) => bothCuts(each) && isCounterbore(each)),
  countersink: byHost("countersink", "countersunk by", (each) => bothCuts(each) && isCountersink(each)),
  "t-slot": byHost("t-slot", "the neck of a T-slot whose head is", (each) => bothCuts(each) && isTSlot(each)),
  crossing: crossings,
  "cut-out": byHost("cut-out", "cut out of the rim of", (each) => bothCuts(each) && isCutOut(each)),
} satisfies Partial<Record<IntentKind, (interactions: readonly DirectedInteraction[]) => Group[]>>;

export type CompoundKind = keyof typeof COMPOUND;

export const isCompound = (kind: IntentKind): kind is CompoundKind => kind in COMPOUND;
