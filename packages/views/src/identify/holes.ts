// Candidates for holes: a hollow cylinder, extended until it meets the product, with its drill point, counterbore or
// countersink.
import {
  classify,
  extentAt,
  type FeatureClass,
  type HoleMouth,
  type Placement,
  placeAs,
  tipLength,
  type UnclassifiedSolid,
} from "@manyview/features";
import {
  add,
  areaVector,
  type Cone,
  type Cylinder,
  coaxial,
  DEGREE,
  dot,
  extrusionAlong,
  type Frame,
  frameOf,
  negate,
  norm,
  perpendicular,
  revolutionAbout,
  roundTo,
  sameDirection,
  sum,
  TOLERANCE,
  TURN,
  toLocal,
  uprightAlong,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary, Wall } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { entrancesOf } from "./classification.ts";
import { extentAlong, type FacePortion, MARGIN } from "./measure.ts";
import { Section } from "./section.ts";
import { endPlanesOf, Sweep, sidePlanesOf } from "./sweep.ts";
import { wholeCircle } from "./tracing.ts";

/** A cylinder: as long as it can be without cutting the product (`maximal`), and as long as its walls are (`own`). */
interface Bore {
  readonly surface: Cylinder;
  readonly maximal: Sweep;
  readonly own: Sweep;
}

/** Where more than half of a cylinder shows, its area vectors cancel by more than this. */
const HALF_ROUND = 0.62;

/** A ceiling runs right round a hole if it has a corner in each of this many sectors. A circle has at least twice as many. */
const SECTORS = 16;

/** A drill point stops the maximal cylinder short of its shoulder, by up to this many times the error of the facets. */
const SHOULDER_ERRORS = 10;

/** A hole that ends in a wider one is drilled to that one's axis, so that it still breaks through when sizes change. */
function drilledToAxis(boundary: Boundary, wall: Wall, radius: number, own: Sweep, maximal: Sweep): Sweep {
  const { frame } = own.path;
  const axes = boundary
    .edgesOf(wall)
    .flatMap(({ other: { surface } }) =>
      surface.kind === "cylinder" &&
      !surface.convex &&
      surface.radius > radius &&
      perpendicular(surface.axis, frame.axes[2])
        ? [{ level: toLocal(frame, surface.point)[2], width: surface.radius }]
        : [],
    );
  const low = axes.find(({ level, width }) => level < own.low && level > Math.max(maximal.low, own.low - width));
  const high = axes.find(({ level, width }) => level > own.high && level < Math.min(maximal.high, own.high + width));
  return own.between(low?.level ?? own.low, high?.level ?? own.high);
}

function boreOf(boundary: Boundary, wall: Wall, surface: Cylinder): Bore | undefined {
  const path = extrusionAlong(uprightAlong(surface.point, surface.axis));
  const circle = wholeCircle({ kind: "circle", centre: [0, 0], radius: surface.radius, convex: true });
  const section = new Section(path, [circle], boundary.error);
  const whole = new Sweep(boundary, section);
  const levels = wall.samples.map((sample) => toLocal(path.frame, sample)[2]).sort((a, b) => a - b);
  const middle = levels[levels.length >> 1];
  // A wall that is too small to have samples explains nothing.
  if (middle === undefined) return undefined;
  const corners = wall.outlines.flat().map((corner) => toLocal(path.frame, corner)[2]);
  const seeds = [
    whole.between(
      corners.reduce((a, b) => Math.min(a, b)),
      corners.reduce((a, b) => Math.max(a, b)),
    ),
    whole.between(middle - 2 * boundary.error, middle + 2 * boundary.error),
  ];
  const maximal = seeds.find((seed) => !seed.intrusion())?.extended;
  if (!maximal?.sideFaces.length) return undefined;
  return {
    surface,
    maximal,
    own: drilledToAxis(boundary, wall, surface.radius, maximal.trimmedTo(maximal.sideFaces), maximal),
  };
}

function costOf({ sideFaces }: Sweep): number {
  const areas = sideFaces.flatMap(({ outlines }) => outlines.map(areaVector));
  return norm(areas.reduce(add, [0, 0, 0])) < HALF_ROUND * sum(areas, norm) ? COST.plain : COST.incomplete;
}

/** A bore's ends as levels along `up`, the lower first. */
function endsOf({ path, low, high }: Sweep, up: Vec3): [number, number] {
  const [base, sense] = [dot(path.frame.origin, up), Math.sign(dot(path.frame.axes[2], up))];
  return sense > 0 ? [base + low, base + high] : [base - high, base - low];
}

class HoleSearch {
  readonly #boundary: Boundary;
  readonly #classes: readonly FeatureClass[];
  readonly #bore: Bore;
  readonly #regionBoundary: readonly FacePortion[];
  readonly #own: Sweep;

  constructor(
    boundary: Boundary,
    classes: readonly FeatureClass[],
    bore: Bore,
    regionBoundary: readonly FacePortion[] = [],
  ) {
    this.#boundary = boundary;
    this.#classes = classes;
    this.#bore = bore;
    this.#regionBoundary = regionBoundary;
    this.#own =
      regionBoundary.length > 0
        ? bore.maximal.trimmedTo([...bore.maximal.sideFaces, ...bore.maximal.partOf(regionBoundary)])
        : bore.own;
  }

  /** `boreAt` gives the bore that a wall belongs to. */
  candidates(boreAt: (wall: Wall) => Bore | undefined): Candidate[] {
    const { surface, maximal } = this.#bore;
    const own = this.#own;
    const near = [
      ...sidePlanesOf(maximal.path, maximal.section.box, this.#boundary.error),
      ...endPlanesOf(maximal.path, maximal.low, maximal.high, surface.radius),
    ];
    const around = [...new Set(this.#boundary.facets.within(near).map(({ wall }) => wall))];
    const cones = around.filter(
      ({ surface: each, wanted }) => wanted && each.kind === "cone" && !each.convex && coaxial(each, surface),
    );
    const wider = around
      .filter((wall) => wall.wanted && wall.surface.kind === "plane")
      .flatMap((floor) => (own.sideFaces.length > 0 && this.#meets(floor) ? this.#boundary.edgesOf(floor) : []))
      .flatMap(({ other }) => boreAt(other) ?? [])
      .filter((other) => other.surface.radius > surface.radius + MARGIN && coaxial(other.surface, surface));
    const unclassified: UnclassifiedSolid = {
      family: "cylinder",
      frame: own.path.frame,
      bounds: { min: [0, 0, own.low], max: [0, 0, own.high] },
      params: { diameter: 2 * surface.radius },
    };
    const { ends, surcharge } = entrancesOf(own);
    const plain = classify(unclassified, ends, this.#classes);
    const found = [
      ...(plain ? [{ placement: plain, sweep: own }] : []),
      ...[surface.axis, negate(surface.axis)].flatMap((up) =>
        this.#shaped(frameOf(surface.point, up), cones, [...new Set(wider)]),
      ),
    ];
    return found.map(({ placement, sweep }) => ({
      placement,
      sweep,
      cost: costOf(own) + (sweep === own ? surcharge : 0),
      samples: sweep.samples,
      widened: (regionBoundary) =>
        new HoleSearch(this.#boundary, this.#classes, this.#bore, [...this.#regionBoundary, ...regionBoundary])
          .candidates(boreAt)
          .find((other) => other.placement.class === placement.class && other.samples.length >= sweep.samples.length),
    }));
  }

  /** A mouth may be partly covered. But if a ceiling runs all the way round it, it is no mouth. */
  #shutAbove({ visibleFaces, path }: Sweep): boolean {
    const ceilings = visibleFaces.filter(({ face }) => face === "top").flatMap(({ polygons }) => polygons.flat());
    const bearings = ceilings
      .map((corner) => toLocal(path.frame, corner))
      .map(([x, y]) => Math.floor(Math.atan2(y, x) / (TURN / SECTORS)));
    return new Set(bearings).size >= SECTORS;
  }

  #meets({ surface }: Wall): boolean {
    const { path, low, high } = this.#bore.own;
    return [low, high].some((level) => Math.abs(toLocal(path.frame, surface.point)[2] - level) < TOLERANCE);
  }

  /** The holes entered along a frame's z that have more to them than a cylinder. */
  #shaped(frame: Frame, cones: readonly Wall[], wider: readonly Bore[]): { placement: Placement; sweep: Sweep }[] {
    const [up, diameter, { error }] = [frame.axes[2], 2 * this.#bore.surface.radius, this.#boundary];
    const [[low, high], [lowest, highest]] = [endsOf(this.#own, up), endsOf(this.#bore.maximal, up)];
    const slopes = cones.flatMap((wall) => {
      const cone = wall.surface as Cone;
      const angle = roundTo((2 * cone.halfAngle) / DEGREE);
      const shoulder = dot(cone.point, up) + tipLength(diameter, angle);
      const above = wall.samples.every((sample) => dot(sample, up) > shoulder - error);
      return sameDirection(cone.axis, up) ? [{ wall, cone, angle, shoulder, above }] : [];
    });
    const tip = slopes.find(
      ({ shoulder, above }) => !above && shoulder < low + error && shoulder > lowest - SHOULDER_ERRORS * error,
    );
    const bottom = tip?.shoulder ?? low;
    const drill = { diameter, ...(tip && { tipAngle: tip.angle }) };
    const mouths: { mouth: HoleMouth; top: number }[] = tip ? [{ mouth: { kind: "plain" }, top: high }] : [];
    for (const { wall, cone, angle, shoulder, above } of slopes) {
      const top = extentAlong([this.#boundary.portionOf(wall)], up, [0, 0, 0]);
      const sinkDiameter = 2 * (top - dot(cone.point, up)) * Math.tan(cone.halfAngle);
      // A cone at the foot of a wider hole is that hole's drill point.
      const drilled = this.#boundary
        .edgesOf(wall)
        .some(
          ({ other: { surface } }) =>
            surface.kind === "cylinder" &&
            !surface.convex &&
            coaxial(surface, cone) &&
            2 * surface.radius > diameter + MARGIN,
        );
      if (above && !drilled && Math.abs(shoulder - high) < error && shoulder < highest + error)
        mouths.push({ mouth: { kind: "cone", diameter: sinkDiameter, angle }, top });
    }
    for (const { surface, maximal } of wider) {
      const [floor, top] = endsOf(
        maximal.trimmedTo([...maximal.sideFaces, ...maximal.partOf(this.#regionBoundary)]),
        up,
      );
      if (Math.abs(floor - high) < TOLERANCE)
        mouths.push({ mouth: { kind: "bore", diameter: 2 * surface.radius, depth: top - floor }, top });
    }
    const base = dot(frame.origin, up);
    return mouths.flatMap(({ mouth, top }) => {
      const bounds = { min: [0, 0, bottom - base], max: [0, 0, top - base] } as const;
      return this.#firstClassFor({ frame, bounds, params: drill }, mouth) ?? [];
    });
  }

  /** A hole as the first class that reads its mouth, and whose open faces it has. */
  #firstClassFor(
    hole: Omit<UnclassifiedSolid, "family">,
    mouth: HoleMouth,
  ): { placement: Placement; sweep: Sweep } | undefined {
    for (const cls of this.#classes) {
      const { identification, family } = cls.shape;
      const params = identification.by === "hole" && cls.open.includes("top") && identification.read(mouth);
      const placement = params ? placeAs({ ...hole, family, params: { ...hole.params, ...params } }, cls) : undefined;
      const [solid] = placement ? extentAt(placement).primitives : [];
      if (!placement || solid?.kind !== "revolution") continue;
      const sweep = new Sweep(
        this.#boundary,
        new Section(revolutionAbout(solid.frame), [solid.profile], this.#boundary.error),
      );
      if (sweep.intrusion() || this.#shutAbove(sweep)) return undefined;
      if (!cls.open.includes("bottom") || !sweep.shows("bottom")) return { placement, sweep };
    }
    return undefined;
  }
}

export function holes(boundary: Boundary, classes: readonly FeatureClass[]): Candidate[] {
  const boreAt = new Map<Wall, Bore>();
  for (const wall of boundary.wanted) {
    const { surface } = wall;
    const bore = surface.kind === "cylinder" && !surface.convex && !boreAt.has(wall) && boreOf(boundary, wall, surface);
    if (bore)
      for (const { wall: each } of bore.own.visibleFaces) if (each.surface.kind === "cylinder") boreAt.set(each, bore);
  }
  return [...new Set(boreAt.values())].flatMap((bore) =>
    new HoleSearch(boundary, classes, bore).candidates((wall) => boreAt.get(wall)),
  );
}
