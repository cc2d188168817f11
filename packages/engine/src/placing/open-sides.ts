// Which of a new feature's sides run out to the part's edge, and so how it is turned.
import { type FeatureClass, isSideways, SIDEWAYS, SPAN_FACES } from "@manyview/features";
import { type Frame, lookUp, maxBy, negate, orientations, roundTo, sameDirection } from "@manyview/geometry";
import type { Location } from "./location.ts";
import type { Probe } from "./ray-caster.ts";

export function sidesRunningOut({ runsOut, open, openWalls, shape }: FeatureClass): readonly string[] {
  if (shape.family === "turned") return [];
  if (openWalls === "all") return SIDEWAYS;
  return runsOut ?? (openWalls === "some" ? ["front"] : open.filter(isSideways));
}

/**
 * Weights on the distance from the click to the edge. A side with a wall in its way is to be avoided. A slot or a step
 * runs right through wherever the click is, so the distances to its ends only break ties.
 */
const WEIGHT = { blocked: 10, through: 0.01 };

type Probes = Map<string, Probe>;

/** The turn about z in which the open sides are nearest the edge, and no wall is in their way. */
export function bestTurn({ frame, probe }: Location, open: readonly string[]): { frame: Frame; probes: Probes } {
  const [x, y] = frame.axes;
  const around = [x, y, negate(x), negate(y)].map((direction) => ({ direction, probe: probe(direction) }));
  const turns = [frame, ...orientations(frame).filter(({ axes }) => sameDirection(axes[2], frame.axes[2]))].map(
    (turn) => {
      const directions = turn.axes.slice(0, 2).flatMap((axis) => [negate(axis), axis]);
      const found = directions.flatMap((own) => around.filter(({ direction }) => sameDirection(direction, own)));
      return { frame: turn, probes: new Map(found.map((each, index) => [String(SIDEWAYS[index]), each.probe])) };
    },
  );
  const cost = (probes: Probes, side: string): number => {
    const { end, wall } = lookUp(probes, side);
    const ways = SPAN_FACES.find((faces) => faces.some((face) => face === side)) ?? [];
    return (
      end *
      (wall ? WEIGHT.blocked : 1) *
      (ways.every((face) => open.includes(face)) && open.length > 2 ? WEIGHT.through : 1)
    );
  };
  const score = ({ probes }: { probes: Probes }): number =>
    -roundTo(
      open.reduce((total, side) => total + cost(probes, side), 0),
      6,
    );
  return maxBy(turns, score) ?? { frame, probes: new Map() };
}
