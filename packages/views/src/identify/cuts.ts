// Identifies subtractive features in the cells where the view has material and the product has none.
import type { Cell, Patch } from "@manyview/cellular";
import { type Blank, blankOf, type FeatureClass, type Placement, samePlacement } from "@manyview/features";
import {
  type Bounds,
  DisjointSets,
  dot,
  ensure,
  type Frame,
  Heap,
  item,
  sameDirection,
  sizeOf,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { barrelsOf, bores } from "./bores.ts";
import { maximalBoxes } from "./boxes.ts";
import { Fitter } from "./fitting.ts";
import { boundsIn, directionsOf, ENDS, framesOf, type Scrap } from "./measure.ts";
import { roundedBoxes } from "./rounded.ts";
import type { Found, Survey } from "./survey.ts";

function volumeOf({ bounds, params: { diameter, cornerRadius = 0 } }: Blank): number {
  const [width, length, depth] = sizeOf(bounds);
  return depth * (diameter ? (Math.PI * diameter ** 2) / 4 : width * length - (4 - Math.PI) * cornerRadius ** 2);
}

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
function candidates(survey: Survey, rim: readonly Scrap[], walls: readonly Scrap[]): Blank[] {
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
function takeLargestFirst(survey: Survey, fitter: Fitter, blanks: readonly Blank[]): number {
  const queue = new Heap<Blank>();
  for (const blank of blanks) queue.push(blank, volumeOf(blank));
  let taken = 0;
  for (let blank = queue.pop(); blank; blank = queue.pop()) {
    const fitted = fitter.fit(blank, survey.isExcess);
    if (!fitted) continue;
    const volume = volumeOf(fitted.blank);
    if (volume < queue.topKey) queue.push(fitted.blank, volume);
    else if (tryOut(survey, fitted.placement)) taken++;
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
    const trimmed = fitter.fit(blankOf(placement), own)?.placement;
    if (!trimmed || samePlacement(trimmed, placement)) continue;
    survey.lift(cut);
    if (!tryOut(survey, trimmed, shape.precedence)) survey.lay(placement, shape.precedence);
  }
}

const scrapOf = ({ surface, outlines }: Patch): Scrap => ({ surface, outlines });

interface Region {
  readonly rim: Scrap[];
  /** The part of the rim that is the product's boundary. */
  readonly walls: Scrap[];
  /** The empty cells that it opens into. */
  readonly openings: Cell[];
}

function regionOf(survey: Survey, rim: readonly Patch[]): Region {
  const openings = rim.map(({ beyond }) => beyond).filter((cell) => cell.owners.length > 0 && !survey.isProduct(cell));
  return { rim: rim.map(scrapOf), walls: rim.filter(({ beyond }) => survey.isProduct(beyond)).map(scrapOf), openings };
}

/** One feature may have been parted by a cut that is there already, so regions that face each other are joined. */
function joined(regions: readonly Region[]): Region[] {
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
    openings: [],
  }));
}

export function identifyCuts(survey: Survey, classes: readonly FeatureClass[]): void {
  const fitter = new Fitter(survey, classes);
  // What a round leaves falls into smaller regions, with new limits for open faces to lie on.
  for (let round = 0, gained = true; gained; round++) {
    const apart = survey.regions(survey.isExcess).map((rim) => regionOf(survey, rim));
    const regions = round === 0 ? joined(apart) : apart;
    const blanks = regions.flatMap(({ rim, walls }) => candidates(survey, rim, walls));
    gained = takeLargestFirst(survey, fitter, blanks) > 0 || regions.length < apart.length;
  }
  trimOverlaps(survey, fitter);
}
