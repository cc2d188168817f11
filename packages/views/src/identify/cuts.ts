// Identifies subtractive features in the cells where the view has material and the product has none.

import type { Cell, Patch } from "@manyview/cellular";
import { type Blank, blankOf, type FeatureClass, type Placement, samePlacement } from "@manyview/features";
import {
  add,
  areaVector,
  type Bounds,
  coincide,
  DisjointSets,
  distinct,
  dot,
  ensure,
  type Frame,
  Heap,
  item,
  norm,
  onAxis,
  type Surface,
  sameDirection,
  sum,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { barrelsOf, bores } from "./bores.ts";
import { maximalBoxes } from "./boxes.ts";
import type { Candidate, Region } from "./candidate.ts";
import { Fitter } from "./fitting.ts";
import { boundsIn, directionsOf, ENDS, framesOf, type Scrap } from "./measure.ts";
import { roundedBoxes } from "./rounded.ts";
import type { Section } from "./sections.ts";
import type { Found, Survey } from "./survey.ts";
import { sweeps } from "./sweeps.ts";
import { turnings } from "./turnings.ts";

/** The region's reach along a frame's z. It is measured once for each direction, however many holes run that way. */
function endsOf(rim: readonly Scrap[]): (frame: Frame) => Bounds {
  const known: { z: Vec3; ends: Bounds }[] = [];
  return ({ origin, axes }) => {
    const [, , z] = axes;
    const found = known.find((each) => sameDirection(each.z, z)) ?? {
      z,
      ends: boundsIn({ origin: WORLD.origin, axes }, rim, ENDS),
    };
    if (!known.includes(found)) known.push(found);
    return { min: [0, 0, found.ends.min[2] - dot(origin, z)], max: [0, 0, found.ends.max[2] - dot(origin, z)] };
  };
}

/** Shapes with closed faces from the product's boundary and open faces at the limits of one region. */
function blanks(survey: Survey, { rim, walls }: Region): Blank[] {
  const flat = walls.filter(({ surface }) => surface.kind === "plane");
  const frames = framesOf(directionsOf(flat), directionsOf(rim), survey.model.grain);
  const barrels = barrelsOf(walls);
  const ends = endsOf(rim);
  const boxes = frames.flatMap((frame) => {
    const limits = boundsIn(frame, rim);
    return maximalBoxes(frame, limits, flat, survey.walls(frame, limits));
  });
  return [...boxes, ...roundedBoxes(survey, barrels, frames, walls, ends), ...bores(survey, barrels, ends)];
}

/** The cellular model has the last word: a cut must take away some excess, and none of the product. */
function tryOut(survey: Survey, placement: Placement, precedence?: number): Found | undefined {
  const found = survey.lay(placement, precedence);
  const { cells } = found.shape;
  if (!cells.some(survey.isProduct) && cells.some((cell) => survey.hasMaterial(cell, found.shape))) return found;
  survey.lift(found);
  return undefined;
}

/** Takes the largest valid candidate again and again. Each one taken can only make the others smaller. */
function takeLargestFirst(survey: Survey, candidates: readonly Candidate[]): number {
  const queue = new Heap<Candidate>();
  for (const candidate of candidates) queue.push(candidate, candidate.volume);
  let taken = 0;
  for (let candidate = queue.pop(); candidate; candidate = queue.pop()) {
    const fitted = candidate.fit(survey.isExcess);
    if (fitted && fitted.volume < queue.topKey) queue.push(fitted, fitted.volume);
    else if (fitted && tryOut(survey, fitted.placement)) taken++;
  }
  return taken;
}

/** A cut found early may reach through ones found later. Each is drawn back to what it alone removes. */
function trimOverlaps(survey: Survey, fitter: Fitter): void {
  const cuts = survey.found.filter(({ shape }) => shape.nature === "subtractive");
  for (const cut of cuts.toReversed()) {
    const { shape, placement } = cut;
    const own = (cell: Cell): boolean => cell.owners.includes(shape) && survey.hasMaterial(cell, shape);
    const { cells } = shape;
    if (cells.every(own)) continue;
    if (!cells.some(own)) {
      survey.lift(cut);
      continue;
    }
    const trimmed = ["box", "cylinder"].includes(placement.class.shape.name)
      ? fitter.candidate(blankOf(placement)).fit(own)?.placement
      : undefined;
    if (!trimmed || samePlacement(trimmed, placement)) continue;
    survey.lift(cut);
    if (!tryOut(survey, trimmed, shape.precedence)) survey.lay(placement, shape.precedence);
  }
}

const scrapOf = ({ surface, outlines }: Patch): Scrap => ({ surface, outlines });

interface Apart extends Region {
  /** The empty cells that it opens into. */
  readonly openings: readonly Cell[];
}

function regionOf(survey: Survey, patches: readonly Patch[]): Apart {
  const rim = patches.map(scrapOf);
  const openings = patches
    .map(({ beyond }) => beyond)
    .filter((cell) => cell.owners.length > 0 && !survey.isProduct(cell));
  return { rim, walls: rim.filter((_, index) => survey.isProduct(item(patches, index).beyond)), openings };
}

/** One feature may have been parted by a cut that is there already, so regions that face each other are joined. */
function joined(regions: readonly Apart[]): Region[] {
  const sets = new DisjointSets(regions.length);
  const firstAt = new Map<Cell | Scrap, number>();
  for (const [index, { openings, walls }] of regions.entries())
    for (const each of [...openings, ...walls])
      sets.join(
        index,
        ensure(firstAt, each, () => index),
      );
  for (const { scraps } of barrelsOf(regions.flatMap(({ walls }) => walls)))
    for (const scrap of scraps) sets.join(firstAt.get(scrap) ?? 0, firstAt.get(item(scraps, 0)) ?? 0);
  return sets.groups(regions).map((group) => ({
    rim: group.flatMap(({ rim }) => rim),
    walls: group.flatMap(({ walls }) => walls),
  }));
}

/** `stubborn` are the surfaces that plain classes could not explain. Only those justify a profile. */
function takeInRounds(
  survey: Survey,
  classes: readonly FeatureClass[],
  fitter: Fitter,
  stubborn: readonly Surface[],
): void {
  const justified = ({ section }: { section: Section }): boolean =>
    section.walls.some((wall) => stubborn.some((each) => coincide(each, wall)));
  // What a round leaves falls into smaller regions, with new limits for open faces to lie on.
  for (let round = 0, gained = true; gained; round++) {
    const apart = survey.regions(survey.isExcess).map((rim) => regionOf(survey, rim));
    const regions = round === 0 ? joined(apart) : apart;
    const swept = regions.flatMap((region) => sweeps(survey, classes, region, stubborn.length > 0));
    const turned = stubborn.length > 0 ? regions.flatMap((region) => turnings(survey, classes, region)) : [];
    const plain = regions.flatMap((region) => blanks(survey, region)).map((blank) => fitter.candidate(blank));
    // A groove or a blend goes first: a box or a hole that could stand in for it would be mostly air.
    const grooves = takeLargestFirst(survey, swept.filter((sweep) => sweep.plain).map(throughOnly));
    // A hole goes before the turned shape around its mouth, so that it is not lost in it.
    const profiles = [...turned.filter(({ section }) => round > 0 || !reachesAxis(section)), ...swept].filter(
      justified,
    );
    gained =
      grooves + takeLargestFirst(survey, [...plain, ...profiles]) > 0 ||
      regions.length < apart.length ||
      (round === 0 && turned.length > 0);
  }
}

const reachesAxis = ({ drawing }: Section): boolean => drawing.outline.some(({ from }) => onAxis(from));

/** The candidate, as long as it is open at both ends. */
function throughOnly(candidate: Candidate): Candidate {
  const fit: Candidate["fit"] = (wanted) => {
    const fitted = candidate.fit(wanted);
    const { shape, open = [] } = fitted?.placement.class ?? {};
    return fitted && (shape?.name !== "profile" || open.includes("bottom")) ? { ...fitted, fit } : undefined;
  };
  return { volume: candidate.volume, fit };
}

const MOST_ATTEMPTS = 3;

/** A profile counts as nearly two plain features, so that it is chosen only where it saves one. */
const PROFILE_COST = 1.9;
const UNEXPLAINED_COST = 100;

/** A hole that shows no more than about half its round may be only the end or the corner of something else. */
function halfHoles(survey: Survey, cuts: readonly Found[]): Surface[] {
  return cuts.flatMap(({ shape }) => {
    const wall = shape.elements.find(({ name }) => name === "side");
    const showing = wall
      ? [...shape.patches()].filter((patch) => patch.elementOf(shape) === wall && survey.isProduct(patch.beyond))
      : [];
    const areas = showing.flatMap(({ polygons }) => polygons.map(areaVector));
    return wall && norm(areas.reduce(add, [0, 0, 0])) > 0.6 * sum(areas, norm) ? [wall.surface] : [];
  });
}

/** Plain classes have the first try. What they leave, or explain badly, is tried again with profiles allowed on it. */
export function identifyCuts(survey: Survey, classes: readonly FeatureClass[]): void {
  const fitter = new Fitter(survey, classes);
  const cuts = (): Found[] => survey.found.filter(({ shape }) => shape.nature === "subtractive");
  const stubborn: Surface[] = [];
  let best: { cuts: Found[]; cost: number } | undefined;
  for (let attempt = 1; ; attempt++) {
    takeInRounds(survey, classes, fitter, stubborn);
    trimOverlaps(survey, fitter);
    const left = survey.regions(survey.isExcess).map((rim) => regionOf(survey, rim));
    const cost =
      UNEXPLAINED_COST * left.length +
      sum(cuts(), ({ placement }) => (placement.class.shape.source ? PROFILE_COST : 1));
    const better = !best || cost < best.cost;
    if (!best || better) best = { cuts: cuts(), cost };
    const suspects = [
      ...left.flatMap(({ walls }) => walls.map(({ surface }) => surface)),
      ...halfHoles(survey, cuts()),
    ];
    const fresh = distinct(suspects, coincide).filter((surface) => !stubborn.some((each) => coincide(each, surface)));
    const done = fresh.length === 0 || attempt === MOST_ATTEMPTS;
    if (done && better) return;
    for (const cut of cuts()) survey.lift(cut);
    if (done) break;
    stubborn.push(...fresh);
  }
  for (const { placement } of best.cuts) survey.lay(placement);
}
