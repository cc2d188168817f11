// Identifies subtractive features in the cells where the view has material and the product has none. Candidates come
// from the product's walls there; the cellular model has the last word on each, and shows what they leave.
import type { Cell, Patch } from "@manyview/cellular";
import { type FeatureClass, roomOf } from "@manyview/features";
import {
  along,
  areaOf,
  areaVector,
  type Cylinder,
  centreOf,
  inflate,
  maxBy,
  RESOLUTION,
  sum,
  unit,
  upright,
  type Vec3,
  volumeOf,
  WORLD,
} from "@manyview/geometry";
import { Boundary } from "./boundary.ts";
import { type Candidate, isPlain } from "./candidate.ts";
import { convexCuts } from "./convex.ts";
import { cheapestCover } from "./cover.ts";
import { holes } from "./holes.ts";
import { boundsIn, type Scrap } from "./measure.ts";
import { Profiles } from "./profiles.ts";
import { Shadows } from "./shadows.ts";
import { type Found, rimOf, type Survey } from "./survey.ts";

/** Each round works on what the last one left. A large mesh gets fewer, because it is slow to cut. */
const MOST_ROUNDS = { small: 3, large: 2 };

/** Each round cuts an imported mesh anew. A large one is not cut again for less than this share of the material. */
const NEGLIGIBLE = 0.002;

/** A region is probed at its largest polygons. This many show where most of it lies. */
const MAX_PROBES = 200;

/** A cut is widened only if that takes in more than this share of a leftover region. */
const MIN_GAIN = 0.01;

/** A turned cut grows all the way round, so another is preferred unless it gains this many times as much. */
const TURNED_HANDICAP = 10;

/** The shares of the progress bar. Each round is taken to do `round` of the work that remains. */
const PROGRESS = { end: 0.9, span: 0.8, round: 0.7, holes: 0.1, convex: 0.4, profiles: 0.4 };

const scrapOf = ({ surface, outlines, deviation }: Patch): Scrap => ({ surface, outlines, deviation });

/** Points just inside a rim, each with the area that it stands for. */
function probesIn(rim: readonly Patch[]): { point: Vec3; area: number }[] {
  const polygons = rim.flatMap((patch) => patch.polygons).filter((polygon) => areaOf(polygon) > RESOLUTION ** 2);
  const largest = polygons.sort((a, b) => areaOf(b) - areaOf(a)).slice(0, MAX_PROBES);
  return largest.map((polygon) => ({
    point: along(centreOf(polygon), unit(areaVector(polygon)), -RESOLUTION / 2),
    area: areaOf(polygon),
  }));
}

class Cutting {
  readonly #survey: Survey;
  readonly #classes: readonly FeatureClass[];
  readonly #laid = new Map<Found, Candidate>();

  constructor(survey: Survey, classes: readonly FeatureClass[]) {
    this.#survey = survey;
    this.#classes = classes;
  }

  run(): void {
    const survey = this.#survey;
    const left = (): number => sum(survey.cells(survey.isExcess), ({ volume }) => Math.abs(volume));
    const { large } = survey;
    const least = large ? NEGLIGIBLE * left() : 0;
    const worthIt = (): boolean => left() > least;
    for (let round = 0; round < MOST_ROUNDS[large ? "large" : "small"] && worthIt(); round++) {
      const rim = rimOf(new Set(survey.cells(survey.isExcess)));
      const tick = (done: number): void =>
        survey.progress(
          "Identifying cuts",
          PROGRESS.end - PROGRESS.span * (1 - PROGRESS.round) ** round * (1 - PROGRESS.round * done),
        );
      const all = this.#candidates(rim, tick);
      const chosen = cheapestCover(all);
      const bulk = ({ placement }: Candidate): number => volumeOf(roomOf(placement));
      const gained = this.#lay(chosen.sort((a, b) => bulk(b) - bulk(a)).map((candidate) => [candidate]));
      tick(1);
      if (gained === 0) break;
      if (worthIt()) this.#widen(() => tick(1));
    }
    this.#dropAbsorbed();
    this.#dropHarmful();
  }

  #candidates(rim: readonly Patch[], tick: (done: number) => void): Candidate[] {
    const [survey, classes] = [this.#survey, this.#classes];
    const body = survey.found.find(({ placement }) => placement.class.body && placement.class.shape.family === "box");
    const frame = upright({ origin: WORLD.origin, axes: (body?.placement.frame ?? survey.model.partFrame).axes });
    const limits = boundsIn(frame, rim);
    const patches = survey.near(frame, inflate(limits, RESOLUTION), survey.isProduct);
    const boundary = new Boundary(frame, limits, patches, ({ beyond }) => survey.isExcess(beyond));
    const drilled = holes(boundary, classes);
    const settled = new Set(drilled.filter(isPlain).flatMap(({ samples }) => samples));
    const convex = [
      ...drilled,
      ...convexCuts(boundary, classes, settled, (done) => tick(PROGRESS.holes + PROGRESS.convex * done)),
    ];
    const bars = rim.flatMap(({ surface, beyond }): Cylinder[] =>
      surface.kind === "cylinder" && surface.convex && !survey.isProduct(beyond) ? [surface] : [],
    );
    const profiles = new Profiles(boundary, new Shadows(boundary, survey.model.kernel), classes, convex);
    return [
      ...convex,
      ...profiles.candidates(bars, (done) => tick(PROGRESS.holes + PROGRESS.convex + PROGRESS.profiles * done)),
    ];
  }

  /** Lays some candidates, each in the place of a cut or anew, and keeps those that take none of the product. */
  #lay(changes: readonly (readonly [Candidate, Found?])[]): number {
    const survey = this.#survey;
    const laid = changes.map(([candidate, old]) => {
      if (old) survey.lift(old);
      return { candidate, old, found: survey.lay(candidate.placement, old?.shape.precedence) };
    });
    const harmful = laid.filter(({ found }) => this.#harms(found));
    for (const each of laid) {
      const { candidate, old, found } = each;
      const former = old && this.#laid.get(old);
      if (old) this.#laid.delete(old);
      if (!harmful.includes(each)) this.#laid.set(found, candidate);
      else survey.lift(found);
      if (harmful.includes(each) && former)
        this.#laid.set(survey.lay(former.placement, found.shape.precedence), former);
    }
    return laid.length - harmful.length;
  }

  /** Cuts end where their own walls do, which can leave material between them. Those beside it reach on over it. */
  #widen(tick: () => void): void {
    const survey = this.#survey;
    const byShape = new Map([...this.#laid.keys()].map((found) => [found.shape, found]));
    const wider = new Map<Found, Candidate>();
    for (const rim of survey.regions(survey.isExcess)) {
      tick();
      const beside = new Set(rim.flatMap(({ beyond }) => beyond.owners.flatMap((owner) => byShape.get(owner) ?? [])));
      const scraps = rim.map(scrapOf);
      let probes = probesIn(rim).filter(
        ({ point }) => ![...beside].some((found) => wider.get(found)?.sweep.holds(point)),
      );
      const whole = sum(probes, ({ area }) => area);
      const options = [...(probes.length > 0 ? beside : [])].flatMap((found) => {
        const candidate = (wider.get(found) ?? this.#laid.get(found))?.widened(scraps);
        return candidate ? [{ found, candidate }] : [];
      });
      const gain = ({ candidate }: (typeof options)[number]): number =>
        sum(probes, ({ point, area }) => (candidate.sweep.holds(point) ? area : 0));
      const merit = (option: (typeof options)[number]): number =>
        gain(option) / (option.candidate.sweep.way.turned ? TURNED_HANDICAP : 1);
      for (let best = maxBy(options, merit); best && gain(best) > MIN_GAIN * whole; best = maxBy(options, merit)) {
        const { found, candidate } = best;
        wider.set(found, candidate);
        probes = probes.filter(({ point }) => !candidate.sweep.holds(point));
      }
    }
    this.#lay([...wider].map(([found, candidate]) => [candidate, found]));
  }

  #harms({ shape }: Found): boolean {
    return shape.cells.some((cell) => this.#survey.isProduct(cell) && !cell.skin);
  }

  /** What passed for skin when a cut was laid may be none once its neighbours have cut it differently. */
  #dropHarmful(): void {
    const next = (): Found | undefined =>
      this.#survey.found.find((found) => this.#laid.has(found) && this.#harms(found));
    for (let found = next(); found; found = next()) this.#survey.lift(found);
  }

  #dropAbsorbed(): void {
    const survey = this.#survey;
    const dropped = new Set<Found["shape"]>();
    const kept = (cell: Cell, shape: Found["shape"]): boolean =>
      !cell.skin && survey.hasMaterial(cell, (owner) => owner === shape || dropped.has(owner));
    for (const { shape } of survey.found.filter((found) => this.#laid.has(found)).reverse())
      if (!shape.cells.some((cell) => kept(cell, shape))) dropped.add(shape);
    for (const found of this.#laid.keys()) if (dropped.has(found.shape)) survey.lift(found);
  }
}

export const identifyCuts = (survey: Survey, classes: readonly FeatureClass[]): void =>
  new Cutting(survey, classes).run();
