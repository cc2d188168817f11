// Reads a whole part from its exact faces, without cutting any cell. The blends are taken off, the body and the cuts
// are found on the sharp faces from the fewest setups, and the blends are put back.

import { boundsAt, localBoundsOf, type Placement, samePlacement } from "@manyview/features";
import {
  type Bounds,
  boundsOf,
  distinct,
  dot,
  type ExactSolid,
  type Frame,
  isRevolved,
  type Kernel,
  maxBy,
  revolutionAbout,
  sum,
  toLocal,
  upright,
  type Vec3,
  volumeOf,
  WORLD,
} from "@manyview/geometry";
import { cornerSection } from "../corner-cut.ts";
import type { Strategy } from "../definitions.ts";
import { alike, type BlendFace, type Blends, blendsAmong, possibleBlends } from "./blend-faces.ts";
import { blendFeatures } from "./blend-features.ts";
import { barOf, bodyAndAdditions } from "./bodies.ts";
import { Boundary } from "./boundary.ts";
import { type Candidate, COST, isSliver } from "./candidate.ts";
import { candidatesFor } from "./candidates.ts";
import { cheapestCover } from "./cover.ts";
import { enclose } from "./enclosure.ts";
import { withFloorRadius } from "./floor-radii.ts";
import { boundsIn } from "./measure.ts";
import type { Identified } from "./named-blend.ts";
import { facingSetup } from "./orientation.ts";
import { gouges, PROBE, samplesOn, solidOf } from "./probing.ts";
import { Setups } from "./setups.ts";
import { sharpBoundaryOf } from "./sharp-boundary.ts";
import { above, type ProductFace, type Wall, wallsOf } from "./walls.ts";

/** A feature, with the candidate that it came from if it can still be widened. */
export interface Proposal {
  readonly placement: Identified;
  readonly candidate?: Candidate;
}

/** The body, the additions and the cuts of the sharp boundary. */
interface Interpretation {
  readonly additions: readonly Placement[];
  readonly drawn: readonly Identified[];
  readonly cuts: readonly Candidate[];
  readonly cost: number;
}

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

export class Passes {
  readonly #strategy: Strategy;
  readonly #kernel: Kernel;
  readonly #product: Boundary;
  readonly #setups: Setups;
  readonly #possible: ReadonlyMap<Wall, BlendFace>;
  readonly #blends: Blends;
  readonly #sharp: Boundary;

  constructor(faces: readonly ProductFace[], partFrame: Frame, strategy: Strategy, kernel: Kernel) {
    this.#strategy = strategy;
    this.#kernel = kernel;
    const walls = wallsOf(faces, true);
    const frame = upright({ ...(enclose(walls, ["box"], partFrame)?.frame ?? partFrame), origin: WORLD.origin });
    const product = new Boundary(frame, boundsIn(frame, walls), walls);
    const bar = enclose(product.portions, ["box", "cylinder"], frame);
    const lathe = bar?.family === "cylinder" ? revolutionAbout(bar.frame) : undefined;
    const isMilled = ({ surface }: Wall): boolean =>
      surface.kind !== "free" &&
      !(lathe && isRevolved(surface) && lathe.curveOf(surface)) &&
      !(
        surface.kind === "plane" &&
        dot(surface.point, surface.normal) > product.limitAlong(surface.normal) - product.error
      );
    const hasBlends = strategy.subtractive.some(({ shape }) => shape.identification.by === "edge");
    const possible = hasBlends ? possibleBlends(product) : new Map<Wall, BlendFace>();
    this.#possible = possible;
    this.#product = product;
    this.#setups = new Setups(product, walls.filter(isMilled), (wall) => possible.has(wall));
    this.#blends = blendsAmong(product, possible, this.#setups);
    this.#sharp = sharpBoundaryOf(product, this.#blends);
  }

  /** In order of precedence. `drawn` are cuts to take as they are, if they fit. */
  proposals(drawn: readonly Identified[], onProgress: (done: number) => void): Proposal[] {
    const ways = this.#strategy.enclosing;
    const fitting = drawn.filter((cut) => !gouges(this.#product, cut));
    const bodies = distinct(
      ways.map((enclosing) => bodyAndAdditions(this.#sharp, this.#strategy, enclosing, this.#kernel)),
      (a, b) => a.length === b.length && a.every((each, index) => samePlacement(each, b[index])),
    );
    const interpretations = bodies.map((additions, index) =>
      this.#interpret(additions, fitting, (done) => onProgress((index + done) / bodies.length)),
    );
    const best = maxBy(interpretations, ({ cost }) => -cost);
    return best ? this.#withBlends(best) : [];
  }

  #interpret(
    additions: readonly Placement[],
    offered: readonly Identified[],
    onProgress: (done: number) => void,
  ): Interpretation {
    const { frame } = this.#sharp;
    const limits = boundsOf(additions.flatMap((each) => exactCornersIn(frame, each)));
    const whole = offered.length > 0 && wantedWithin(this.#product, solidOf(additions), limits);
    const drawn = offered.filter((cut) => whole && samplesOn(whole, cut).length > 0);
    const boundary = wantedWithin(this.#sharp, solidOf([...additions, ...drawn]), limits);
    const bars = additions.flatMap(barOf);
    const material = { bars, setups: this.#setups.directions, contoured: additions[0]?.class.shape.family === "box" };
    const candidates = candidatesFor(boundary, material, this.#strategy.subtractive, this.#kernel, onProgress);
    const cuts = cheapestCover(candidates.map((candidate) => this.#fromSetup(candidate)));
    const explained = new Set(cuts.flatMap(({ samples }) => samples));
    const unexplained = boundary.wanted.filter(({ samples }) => samples.some((sample) => !explained.has(sample)));
    return {
      additions,
      drawn,
      cuts,
      cost: additions.length + drawn.length + sum(cuts, ({ cost }) => cost) + UNEXPLAINED * unexplained.length,
    };
  }

  #fromSetup(candidate: Candidate): Candidate {
    if (isSliver(candidate.placement)) return { ...candidate, cost: candidate.cost + COST.sliver };
    const placement = facingSetup(candidate, this.#setups);
    if (placement) return { ...candidate, placement };
    const onLathe = candidate.sweep.path.turned && !candidate.placement.class.shape.drilled;
    return onLathe ? candidate : { ...candidate, cost: candidate.cost + COST.setup };
  }

  /** The cuts that only take the corner off an edge, where several are equal. Together they are one blend. */
  #equalCorners(cuts: readonly Candidate[]): Map<Candidate, BlendFace> {
    const supports = new Set(this.#blends.faces.flatMap((face) => face.supports.flat()));
    const free = [...this.#possible.values()].filter(({ wall, convex }) => convex && !supports.has(wall));
    const corners = cuts.flatMap((cut) => {
      const face =
        cornerSection(cut.placement) &&
        free.find(({ wall }) => wall.samples.every((each) => cut.samples.includes(each)));
      return face ? [[cut, face] as const] : [];
    });
    return new Map(corners.filter(([, a]) => corners.some(([, b]) => a !== b && alike(a, b))));
  }

  #withBlends({ additions, drawn, cuts: all }: Interpretation): Proposal[] {
    const corners = this.#equalCorners(all);
    const cuts = all.filter((cut) => !corners.has(cut));
    const product = this.#product;
    const bulk = ({ placement }: Candidate): number => volumeOf(localBoundsOf(placement));
    const made = solidOf([...additions, ...drawn]);
    const faces = [...this.#blends.faces, ...corners.values()].filter(
      ({ wall }) =>
        !wall.samples.every(
          (each) => made.isMaterial(above(wall, each, -PROBE)) && !made.isMaterial(above(wall, each, PROBE)),
        ),
    );
    const rounded = cuts
      .toSorted((a, b) => bulk(b) - bulk(a))
      .map((candidate) => ({ candidate, ...withFloorRadius(product, candidate.placement, faces) }));
    const placements = rounded.map(({ placement }) => placement);
    // A fillet is still to be made if a cut without the radius takes it away again.
    const left = solidOf([...additions, ...drawn, ...placements]);
    const asRadii = rounded
      .flatMap(({ fillets }) => fillets)
      .filter(({ wall }) => wall.samples.every((each) => left.isMaterial(above(wall, each, -PROBE))));
    const blends = blendFeatures(
      product,
      { ...this.#blends, faces: faces.filter((face) => !asRadii.includes(face)) },
      [...additions, ...drawn, ...placements],
      this.#strategy,
      this.#setups.directions,
    );
    const own = rounded.map(({ candidate, placement, fillets }) =>
      fillets.length > 0 ? { placement } : { placement, candidate },
    );
    const alone = (placement: Identified): Proposal => ({ placement });
    const concave = blends.filter(({ class: cls }) => cls.nature === "additive");
    // A concave blend is added to the cuts that would remove it, and the other cuts then go through it.
    const under = own.filter(({ placement }) => concave.length > 0 && gouges(product, placement));
    return [
      ...[...additions, ...drawn.filter(({ blend }) => !blend)].map(alone),
      ...under,
      ...concave.map(alone),
      ...own.filter((each) => !under.includes(each)),
      ...[...drawn.filter(({ blend }) => blend), ...blends.filter((each) => !concave.includes(each))].map(alone),
    ];
  }
}

/** Two opposite corners of the box along a frame that holds a feature, in that frame. */
function exactCornersIn(frame: Frame, placement: Placement): Vec3[] {
  const [x, y, z] = placement.frame.axes;
  const axes = [toLocal(frame, x), toLocal(frame, y), toLocal(frame, z)] as const;
  const { min, max } = boundsAt({ ...placement, frame: { origin: toLocal(frame, placement.frame.origin), axes } });
  return [min, max];
}
