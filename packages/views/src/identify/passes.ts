// Reads a whole part from its exact faces, without cutting any cell. The blends are taken off, the body and the cuts
// are found on the sharp faces from the fewest setups, and the blends are put back.

import type { CellularModel } from "@manyview/cellular";
import { boundsAt, type Placement, samePlacement } from "@manyview/features";
import {
  type Bounds,
  boundsOf,
  distinct,
  dot,
  type ExactSolid,
  type Frame,
  maxBy,
  revolutionAbout,
  sum,
  toLocal,
  upright,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { Strategy } from "../definitions.ts";
import { type BlendFace, blendsAmong, possibleBlends } from "./blend-faces.ts";
import { barOf, bodyAndAdditions } from "./bodies.ts";
import { Boundary } from "./boundary.ts";
import { type Candidate, COST, isSliver } from "./candidate.ts";
import { candidatesFor } from "./candidates.ts";
import { cheapestCover } from "./cover.ts";
import { enclose } from "./enclosure.ts";
import { boundsIn } from "./measure.ts";
import type { Identified } from "./named-blend.ts";
import { facingSetup } from "./orientation.ts";
import { gouges, PROBE, samplesOn, solidOf } from "./probing.ts";
import { type ExactFaces, type Interpretation, type Proposal, withBlends } from "./proposals.ts";
import { Setups } from "./setups.ts";
import { sharpBoundaryOf } from "./sharp-boundary.ts";
import { above, type ProductFace, type Wall, wallsOf } from "./walls.ts";

/** A wall that nothing explains counts as this many features. */
const UNEXPLAINED = 5;

/** The walls of a boundary in front of which a solid has material are the wanted ones. */
function wantedWithin(boundary: Boundary, solid: ExactSolid, limits: Bounds): Boundary {
  const successorOf = (wall: Wall): Wall => {
    // Nothing is known of a free surface but its facets, and no cut has it.
    const samples =
      wall.surface.kind === "free" ? [] : wall.samples.filter((sample) => solid.isMaterial(above(wall, sample, PROBE)));
    return { ...wall, samples, wanted: samples.length > 0 };
  };
  return boundary.replacing(new Map(boundary.all.map((wall) => [wall, successorOf(wall)])), limits);
}

/** Two opposite corners of the box along a frame that holds a feature, in that frame. */
function exactCornersIn(frame: Frame, placement: Placement): Vec3[] {
  const [x, y, z] = placement.frame.axes;
  const axes = [toLocal(frame, x), toLocal(frame, y), toLocal(frame, z)] as const;
  const { min, max } = boundsAt({ ...placement, frame: { origin: toLocal(frame, placement.frame.origin), axes } });
  return [min, max];
}

function exactFacesOf(faces: readonly ProductFace[], partFrame: Frame, { subtractive }: Strategy): ExactFaces {
  const walls = wallsOf(faces, true);
  const frame = upright({ ...(enclose(walls, ["box"], partFrame)?.frame ?? partFrame), origin: WORLD.origin });
  const product = new Boundary(frame, boundsIn(frame, walls), walls);
  const bar = enclose(product.portions, ["box", "cylinder"], frame);
  const lathe = bar?.family === "cylinder" ? revolutionAbout(bar.frame) : undefined;
  const isMilled = ({ surface }: Wall): boolean => {
    if (surface.kind !== "plane") return surface.kind !== "free" && !lathe?.curveOf(surface);
    return dot(surface.point, surface.normal) < product.limitAlong(surface.normal) - product.error;
  };
  const hasBlends = subtractive.some(({ shape }) => shape.identification.by === "edge");
  const possible = hasBlends ? possibleBlends(product) : new Map<Wall, BlendFace>();
  const setups = new Setups(product, walls.filter(isMilled), (wall) => possible.has(wall));
  const blends = blendsAmong(product, possible, setups);
  return { product, setups, possible, blends, sharp: sharpBoundaryOf(product, blends) };
}

/** A candidate with its top toward a setup, or else at the cost of a further one. */
function fromSetup(candidate: Candidate, setups: Setups): Candidate {
  if (isSliver(candidate.placement)) return { ...candidate, cost: candidate.cost + COST.sliver };
  const placement = facingSetup(candidate, setups);
  if (placement) return { ...candidate, placement };
  const onLathe = candidate.sweep.path.turned && !candidate.placement.class.shape.drilled;
  return onLathe ? candidate : { ...candidate, cost: candidate.cost + COST.setup };
}

/** The features of a whole part, in order of precedence. `offered` are cuts to take as they were drawn, if they fit. */
export function proposalsFor(
  faces: readonly ProductFace[],
  offered: readonly Identified[],
  strategy: Strategy,
  { partFrame, kernel }: CellularModel,
  onProgress: (done: number) => void,
): Proposal[] {
  const exact = exactFacesOf(faces, partFrame, strategy);
  const { product, sharp, setups } = exact;
  const fitting = offered.filter((cut) => !gouges(product, cut));
  const bodies = distinct(
    strategy.enclosing.map((enclosing) => bodyAndAdditions(sharp, strategy, enclosing, kernel)),
    (a, b) => a.length === b.length && a.every((each, index) => samePlacement(each, b[index])),
  );
  const interpretations = bodies.map((additions, index): Interpretation => {
    const limits = boundsOf(additions.flatMap((each) => exactCornersIn(sharp.frame, each)));
    const whole = fitting.length > 0 && wantedWithin(product, solidOf(additions), limits);
    const drawn = fitting.filter((cut) => whole && samplesOn(whole, cut).length > 0);
    const boundary = wantedWithin(sharp, solidOf([...additions, ...drawn]), limits);
    const contours = additions[0]?.class.shape.family === "box" ? setups.directions : [];
    const material = { bars: additions.flatMap(barOf), contours };
    const candidates = candidatesFor(boundary, material, strategy.subtractive, kernel, (done) =>
      onProgress((index + done) / bodies.length),
    );
    const cuts = cheapestCover(candidates.map((candidate) => fromSetup(candidate, setups)));
    const explained = new Set(cuts.flatMap(({ samples }) => samples));
    const unexplained = boundary.wanted.filter(({ samples }) => samples.some((sample) => !explained.has(sample)));
    const cost = additions.length + drawn.length + sum(cuts, (cut) => cut.cost) + UNEXPLAINED * unexplained.length;
    return { additions, drawn, cuts, cost };
  });
  const best = maxBy(interpretations, ({ cost }) => -cost);
  return best ? withBlends(exact, best, strategy) : [];
}
