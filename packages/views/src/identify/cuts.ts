// Identifies subtractive features in the cells where the view has material and the product has none. Candidates come
// from the product's walls there. The cellular model then checks the chosen ones, and shows what they leave.

import type { Cell, Patch } from "@manyview/cellular";
import { type FeatureClass, localBoundsOf } from "@manyview/features";
import {
  along,
  areaOf,
  areaVector,
  boundsOf,
  boundsOverlap,
  CHORD_TOLERANCE,
  type Cylinder,
  centreOf,
  groupBy,
  inflate,
  maxBy,
  norm,
  RESOLUTION,
  sizeOf,
  sum,
  toLocal,
  unit,
  upright,
  type Vec3,
  volumeOf,
  WORLD,
} from "@manyview/geometry";
import { Boundary } from "./boundary.ts";
import { type Candidate, COST, isSliver } from "./candidate.ts";
import { candidatesFor } from "./candidates.ts";
import { cheapestCover } from "./cover.ts";
import { boundsIn, type FacePortion } from "./measure.ts";
import { Projections } from "./projections.ts";
import type { Proposal } from "./proposals.ts";
import { GRID, restCuts } from "./rest.ts";
import type { Found, Trial } from "./trial.ts";
import { wallsOf } from "./walls.ts";

/** Each round works on what the last one left. What is left after them all becomes `freeform`. */
const MAX_ROUNDS = 3;

/** A region is probed at its largest polygons. This many show where most of it lies. */
const MAX_PROBES = 200;

/** A cut is widened only if that takes in more than this share of a leftover region. */
const MIN_GAIN = 0.01;

/** A cut that has no face to explain must take at least this share of its region. */
const MIN_REST_SHARE = 0.6;

/** A turned cut grows all the way round, so another is preferred unless it gains this many times as much. */
const TURNED_HANDICAP = 10;

/** The shares of the progress bar. Each round is taken to do `round` of the work that remains. */
const PROGRESS = { end: 0.9, span: 0.8, round: 0.7 };

const portionOf = ({ surface, outlines, deviation }: Patch): FacePortion => ({ surface, outlines, deviation });

/** Points just inside the boundary of a region, each with the area that it represents. */
function probesIn(regionBoundary: readonly Patch[]): { point: Vec3; area: number }[] {
  const polygons = regionBoundary
    .flatMap((patch) => patch.polygons)
    .filter((polygon) => areaOf(polygon) > RESOLUTION ** 2);
  const largest = polygons.sort((a, b) => areaOf(b) - areaOf(a)).slice(0, MAX_PROBES);
  return largest.map((polygon) => ({
    point: along(centreOf(polygon), unit(areaVector(polygon)), -RESOLUTION / 2),
    area: areaOf(polygon),
  }));
}

export class CutSearch {
  readonly #trial: Trial;
  readonly #classes: readonly FeatureClass[];

  /** The cuts and blends that may be dropped again, each with its candidate if it can be widened. */
  readonly #inserted = new Map<Found, Candidate | undefined>();

  constructor(trial: Trial, classes: readonly FeatureClass[]) {
    this.#trial = trial;
    this.#classes = classes;
  }

  /** Takes cuts and blends that were found on the faces alone, as far as the cells bear them out. */
  adopt(proposals: readonly Proposal[]): void {
    for (const { placement, candidate } of proposals) this.#inserted.set(this.#trial.insert(placement), candidate);
    this.#dropGouging();
    this.#widen(() => {});
  }

  run(): void {
    const trial = this.#trial;
    const drawn = trial.drawnCuts.map((placement) => trial.insert(placement));
    for (const found of drawn.filter((each) => this.#gouges(each))) trial.remove(found);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const regionBoundary = (round === 0 ? trial.regions(trial.isExcess) : this.#plainRegions()).flat();
      if (regionBoundary.length === 0) break;
      const onProgress = (done: number): void =>
        trial.progress(
          "Identifying cuts",
          PROGRESS.end - PROGRESS.span * (1 - PROGRESS.round) ** round * (1 - PROGRESS.round * done),
        );
      const all = this.#candidates(regionBoundary, onProgress);

      const chosen = cheapestCover(all.filter(({ placement }) => !trial.refuses(placement) && !isSliver(placement)));
      const boxVolume = ({ placement }: Candidate): number => volumeOf(localBoundsOf(placement));
      const gained = this.#insert(chosen.sort((a, b) => boxVolume(b) - boxVolume(a)).map((candidate) => [candidate]));
      onProgress(1);
      if (gained === 0) break;

      this.#widen(() => onProgress(1));
    }
    for (let round = 0; round < MAX_ROUNDS && this.#clearRest() > 0; round++);
    this.#dropAbsorbed();
    this.#dropGouging();
  }

  /** The product's boundary around some regions, and as far as `margin` beyond them. */
  #boundaryAround(regionBoundary: readonly Patch[], margin = 0): Boundary {
    const trial = this.#trial;
    const body = trial.found.find(({ placement }) => placement.class.body && placement.class.shape.family === "box");
    const frame = upright({ origin: WORLD.origin, axes: (body?.placement.frame ?? trial.model.partFrame).axes });
    const limits = inflate(boundsIn(frame, regionBoundary), margin);
    const patches = trial.near(frame, inflate(limits, RESOLUTION), trial.isProduct);

    const walls = [...groupBy(patches, ({ beyond }) => trial.isExcess(beyond))].flatMap(([wanted, own]) =>
      wallsOf(own, wanted),
    );
    return new Boundary(frame, limits, walls);
  }

  /** No cut can take all of a region that lies on a free surface. Shaving it would only add features. */
  #plainRegions(): Patch[][] {
    const trial = this.#trial;
    return trial.regions(trial.isExcess).filter((region) => region.every(({ surface }) => surface.kind !== "free"));
  }

  /** Gives each region that is left the cut that takes most of it. Returns how many cuts that adds. */
  #clearRest(): number {
    const trial = this.#trial;
    const cuts = this.#plainRegions().flatMap((region) => {
      const probes = probesIn(region);
      // A cut along a slanted axis reaches as far beyond the region as that is wide.
      const boundary = this.#boundaryAround(region, norm(sizeOf(boundsIn(WORLD, region))) + 2 * GRID);
      const gain = ({ sweep }: Candidate): number => sum(probes, ({ point, area }) => (sweep.holds(point) ? area : 0));
      const options = restCuts(
        boundary,
        new Projections(boundary, trial.model.kernel),
        region.map(portionOf),
        probes.map(({ point }) => point),
        this.#classes,
      );
      const usable = options.filter(({ placement }) => !trial.refuses(placement) && !isSliver(placement));
      const best = maxBy(usable, (option) => gain(option) / (1 + COST.join * option.cost));
      return best && gain(best) > MIN_REST_SHARE * sum(probes, ({ area }) => area) ? [[best] as const] : [];
    });
    return this.#insert(cuts);
  }

  #candidates(regionBoundary: readonly Patch[], onProgress: (done: number) => void): Candidate[] {
    const [trial, classes] = [this.#trial, this.#classes];
    const bars = regionBoundary.flatMap(({ surface, beyond }): Cylinder[] =>
      surface.kind === "cylinder" && surface.convex && !trial.isProduct(beyond) ? [surface] : [],
    );

    const boundary = this.#boundaryAround(regionBoundary);
    // A contour removes all that is outside it, so it needs the whole product to be known.
    const around = inflate(boundary.limits, CHORD_TOLERANCE + boundary.error);
    const isWhole = trial
      .near(boundary.frame, inflate(around, GRID), trial.isProduct)
      .every(({ outlines }) =>
        outlines.flat().every((corner) => boundsOverlap(around, boundsOf([toLocal(boundary.frame, corner)]))),
      );
    const contours = isWhole && bars.length === 0 ? boundary.frame.axes : [];
    return candidatesFor(boundary, { bars, contours }, classes, trial.model.kernel, onProgress);
  }

  /**
   * Inserts some candidates, each as a new cut or in the place of an old one. Those that gouge the product are removed
   * again.
   */
  #insert(changes: readonly (readonly [Candidate, Found?])[]): number {
    const trial = this.#trial;
    const inserted = changes.map(([candidate, old]) => {
      if (old) trial.remove(old);
      return { candidate, old, found: trial.insert(candidate.placement, old?.shape.precedence) };
    });
    const gouging = inserted.filter(({ found }) => this.#gouges(found));
    for (const each of inserted) {
      const { candidate, old, found } = each;
      const former = old && this.#inserted.get(old);
      if (old) this.#inserted.delete(old);
      if (!gouging.includes(each)) this.#inserted.set(found, candidate);
      else trial.remove(found);
      if (gouging.includes(each) && former)
        this.#inserted.set(trial.insert(former.placement, found.shape.precedence), former);
    }
    return inserted.length - gouging.length;
  }

  /**
   * Cuts end where their own walls do, which can leave material between them. The cuts beside it are extended over it.
   */
  #widen(onProgress: () => void): void {
    const trial = this.#trial;
    const byShape = new Map([...this.#inserted.keys()].map((found) => [found.shape, found]));
    const wider = new Map<Found, Candidate>();
    for (const regionBoundary of trial.regions(trial.isExcess)) {
      onProgress();
      const beside = new Set(
        regionBoundary.flatMap(({ beyond }) => beyond.owners.flatMap((owner) => byShape.get(owner) ?? [])),
      );
      const portions = regionBoundary.map(portionOf);
      let probes = probesIn(regionBoundary).filter(
        ({ point }) => ![...beside].some((found) => wider.get(found)?.sweep.holds(point)),
      );
      const whole = sum(probes, ({ area }) => area);
      const options = [...(probes.length > 0 ? beside : [])].flatMap((found) => {
        const candidate = (wider.get(found) ?? this.#inserted.get(found))?.widened?.(portions);
        return candidate && !trial.refuses(candidate.placement) ? [{ found, candidate }] : [];
      });
      const gain = ({ candidate }: (typeof options)[number]): number =>
        sum(probes, ({ point, area }) => (candidate.sweep.holds(point) ? area : 0));
      const merit = (option: (typeof options)[number]): number =>
        gain(option) / (option.candidate.sweep.path.turned ? TURNED_HANDICAP : 1);
      for (let best = maxBy(options, merit); best && gain(best) > MIN_GAIN * whole; best = maxBy(options, merit)) {
        const { found, candidate } = best;
        wider.set(found, candidate);
        probes = probes.filter(({ point }) => !candidate.sweep.holds(point));
      }
    }
    this.#insert([...wider].map(([found, candidate]) => [candidate, found]));
  }

  /** Whether a cut leaves air where the product has material, or a concave blend leaves material where it has none. */
  #gouges({ shape }: Found): boolean {
    const trial = this.#trial;
    const isLast = (cell: Cell): boolean => cell.ownerlist(shape.view).last === shape;
    return shape.cells.some((cell) =>
      shape.nature === "additive" ? trial.isExcess(cell) && isLast(cell) : trial.isLacking(cell),
    );
  }

  /** A gouge may have seemed to be only a facet gap when its cut was inserted, before the neighbouring cuts were. */
  #dropGouging(): void {
    const next = (): Found | undefined =>
      this.#trial.found.findLast((found) => this.#inserted.has(found) && this.#gouges(found));
    for (let found = next(); found; found = next()) this.#trial.remove(found);
  }

  #dropAbsorbed(): void {
    const trial = this.#trial;
    const dropped = new Set<Found["shape"]>();
    const removes = (cell: Cell, shape: Found["shape"]): boolean =>
      trial.hasMaterial(cell, (owner) => owner === shape || dropped.has(owner));
    // A small blend may lie wholly in the facet gap. It was read from an exact face, and so is real all the same.
    for (const { shape, placement } of trial.found.filter((found) => this.#inserted.has(found)).reverse())
      if (!placement.blend && !shape.cells.some((cell) => !cell.inFacetGap && removes(cell, shape))) dropped.add(shape);
    for (const found of this.#inserted.keys()) if (dropped.has(found.shape)) trial.remove(found);
  }
}
