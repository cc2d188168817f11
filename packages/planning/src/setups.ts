// Groups cuts into as few setups as their approaches allow, and puts the setups in order.
import { directionInWords, distinct, groupBy, maxBy, sameDirection, sum, type Vec3 } from "@manyview/geometry";
import type { Cut } from "./cut.ts";

export interface SetupGroup {
  readonly name: string;
  readonly direction: Vec3;
  readonly cuts: Cut[];
}

/** With up to this many directions to choose from, every choice is tried. */
const MAX_SEARCHED = 14;

const rankIn = ({ approaches }: Cut, direction: Vec3): number =>
  approaches.findIndex((approach) => sameDirection(approach.direction, direction));
export const reaches = (direction: Vec3, cut: Cut): boolean => rankIn(cut, direction) >= 0;

const directionsOf = (cuts: readonly Cut[]): Vec3[] =>
  distinct(
    cuts.flatMap(({ approaches }) => approaches.map(({ direction }) => direction)),
    sameDirection,
  );

function* choices<T>(items: readonly T[], count: number): Generator<T[]> {
  if (count === 0) yield [];
  else
    for (const [index, first] of items.entries())
      for (const rest of choices(items.slice(index + 1), count - 1)) yield [first, ...rest];
}

/** The fewest directions that reach all the cuts. Of equally few, those that most cuts prefer. */
function fewestFor(cuts: readonly Cut[]): Vec3[] {
  const directions = directionsOf(cuts);
  const forced = directionsOf(cuts.filter(({ approaches }) => approaches.length === 1));
  const rest = cuts.filter((cut) => !forced.some((direction) => reaches(direction, cut)));
  if (rest.length === 0) return forced;
  if (forced.length > 0) return [...forced, ...fewestFor(rest)];
  const served = (chosen: readonly Vec3[]): number =>
    sum(cuts, (cut) => 1 / (1 + Math.min(...chosen.map((each) => rankIn(cut, each)).filter((rank) => rank >= 0))));
  if (directions.length > MAX_SEARCHED) {
    const best = maxBy(directions, (direction) => served([direction]));
    return best ? [best, ...fewestFor(cuts.filter((cut) => !reaches(best, cut)))] : [];
  }
  for (let count = 1; ; count++) {
    const enough = [...choices(directions, count)].filter((chosen) =>
      cuts.every((cut) => chosen.some((direction) => reaches(direction, cut))),
    );
    const best = maxBy(enough, served);
    if (best) return best;
  }
}

/** A setup that a person has named after a direction has that one. Any other has the one that suits most of its cuts. */
function assignedSetup(name: string, cuts: readonly Cut[], known: readonly Vec3[]): SetupGroup[] {
  const named = known.find((direction) => directionInWords(direction).toLowerCase() === name.toLowerCase());
  const direction =
    named ??
    maxBy(directionsOf(cuts), (each) =>
      sum(cuts, (cut) => (reaches(each, cut) ? 1 + 1 / (2 + rankIn(cut, each)) / cuts.length : 0)),
    );
  return [
    {
      name: named ? directionInWords(named) : name,
      direction: direction ?? cuts[0]?.placement.frame.axes[2] ?? [0, 0, 1],
      cuts: [...cuts],
    },
  ];
}

/** A setup goes before those whose cuts open into its own, and else the one with most cuts goes first. */
function ordered(setups: readonly SetupGroup[]): SetupGroup[] {
  const left = new Set(setups);
  const order: SetupGroup[] = [];
  while (left.size > 0) {
    const setupOf = new Map([...left].flatMap((setup) => setup.cuts.map(({ id }) => [id, setup] as const)));
    const waiting = (setup: SetupGroup): number =>
      sum(setup.cuts, ({ hosts }) => Number(hosts.some((host) => (setupOf.get(host) ?? setup) !== setup)));
    const [next] = [...left].sort(
      (a, b) => waiting(a) - waiting(b) || b.cuts.length - a.cuts.length || a.name.localeCompare(b.name, "en"),
    );
    if (next && left.delete(next)) order.push(next);
  }
  return order;
}

const WORLD_DIRECTIONS: readonly Vec3[] = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

/** A cut that no tool reaches, and that has no assigned setup, is left out. */
export function setupsOf(cuts: readonly Cut[]): SetupGroup[] {
  const nameOf = ({ entry }: Cut): string => entry.declaration?.feature.setup ?? "";
  const known = [...WORLD_DIRECTIONS, ...directionsOf(cuts)];
  const assigned = [...groupBy(cuts.filter(nameOf), (cut) => nameOf(cut).toLowerCase()).values()].flatMap((some) =>
    assignedSetup(some.map(nameOf)[0] ?? "", some, known),
  );
  const free = cuts.filter((cut) => !nameOf(cut) && cut.approaches.length > 0);
  const lacking = free.filter((cut) => !assigned.some(({ direction }) => reaches(direction, cut)));
  const setups = [
    ...assigned,
    ...fewestFor(lacking).map((direction): SetupGroup => ({ name: directionInWords(direction), direction, cuts: [] })),
  ];
  for (const cut of free)
    maxBy(
      setups.filter(({ direction }) => reaches(direction, cut)),
      ({ direction }) => -rankIn(cut, direction),
    )?.cuts.push(cut);
  return ordered(setups);
}
