// Remeshes each curved face with as few triangles as the chord tolerance allows. The edges between faces do not change.
import {
  along,
  areaVector,
  between,
  centreOf,
  DEGREE,
  distance,
  dot,
  edgesOf,
  getOrCreate,
  isRevolved,
  item,
  normalAt,
  RESOLUTION,
  type Revolved,
  signedDistance,
  type Triangle,
  unit,
  type Vec3,
  widerThan,
} from "@manyview/geometry";
import { type Boundary, compacted, edgesAround, indicesIn, openEdges, positionsOf, renumbered } from "./boundary.ts";

/** Limits the angle between a triangle and its surface. 8° is what a torus with 32 by 32 facets needs. */
const MIN_NORMAL_COSINE = Math.cos(8 * DEGREE);
/** Each round can halve an edge, so this is enough for an edge that is 256 times too long. */
const MAX_ROUNDS = 8;
/** An edge is flipped only if its sag shrinks to this fraction. Equal diagonals would otherwise flip back and forth. */
const FLIP_GAIN = 0.9;
/** A triangle that is more than 60° from its surface is taken to fold the mesh. */
const FOLD_COSINE = 0.5;

const moved = (triangle: Triangle, from: number, to: number): Triangle =>
  renumbered(triangle, (corner) => (corner === from ? to : corner));

class CurvedFace {
  readonly triangles = new Set<Triangle>();
  readonly #fans = new Map<number, Set<Triangle>>();
  readonly #boundaryPoints: ReadonlySet<number>;
  readonly #points: Vec3[];
  readonly #surface: Revolved;
  readonly #chord: number;

  constructor(points: Vec3[], surface: Revolved, triangles: readonly Triangle[], chord: number) {
    this.#points = points;
    this.#surface = surface;
    this.#chord = chord;
    this.#boundaryPoints = new Set(openEdges(triangles).flat());
    this.#replace([], triangles);
  }

  /** Removes inner points by edge collapse, where the mesh stays accurate. */
  coarsen(): void {
    const { kind, point: apex } = this.#surface;
    for (const index of indicesIn([...this.triangles])) {
      const point = item(this.#points, index);
      if (this.#boundaryPoints.has(index) || (kind === "cone" && distance(point, apex) < RESOLUTION)) continue;
      const gapTo = (other: number): number => distance(point, item(this.#points, other));
      const ring = this.#ring(index).sort((a, b) => gapTo(a) - gapTo(b));
      const fan = this.#fan(index);
      for (const target of ring) {
        const collapsed = fan
          .filter((triangle) => !triangle.includes(target))
          .map((triangle) => moved(triangle, index, target));
        if (!collapsed.every((triangle) => this.#isAccurate(triangle))) continue;
        // With a third neighbour in common, the collapse would make the mesh non-manifold.
        if (this.#ring(target).filter((other) => ring.includes(other)).length !== 2) continue;
        this.#replace(fan, collapsed);
        break;
      }
    }
  }

  /** Flips or splits the inner edges that are too far from the surface. Returns whether it changed any. */
  refine(): boolean {
    let changed = false;
    for (const [from, to] of [...this.triangles].flatMap(edgesAround)) {
      const pair = this.#sag(from, to) > this.#chord ? this.#fan(from).filter((each) => each.includes(to)) : [];
      if (pair.length === 2) changed = this.#flip(pair, from, to) || this.#halve(pair, from, to) || changed;
    }
    return changed;
  }

  #flip(pair: readonly Triangle[], from: number, to: number): boolean {
    const [left = from, right = to] = pair.flat().filter((corner) => corner !== from && corner !== to);
    if (this.#sag(left, right) > FLIP_GAIN * this.#sag(from, to) || this.#ring(left).includes(right)) return false;
    return this.#attempt(
      pair,
      [from, to].map((end) => moved(item(pair, 0), end, right)),
    );
  }

  #halve(pair: readonly Triangle[], from: number, to: number): boolean {
    const middle = between(item(this.#points, from), item(this.#points, to));
    const added =
      this.#points.push(along(middle, normalAt(this.#surface, middle), -signedDistance(this.#surface, middle))) - 1;
    return this.#attempt(
      pair,
      pair.flatMap((triangle) => [moved(triangle, from, added), moved(triangle, to, added)]),
    );
  }

  /** Replaces triangles, unless that would fold the mesh. */
  #attempt(old: readonly Triangle[], made: readonly Triangle[]): boolean {
    const isValid = made.every((triangle) => this.#normalCosine(positionsOf(this.#points, triangle)) > FOLD_COSINE);
    if (isValid) this.#replace(old, made);
    return isValid;
  }

  #sag(from: number, to: number): number {
    return Math.abs(signedDistance(this.#surface, between(item(this.#points, from), item(this.#points, to))));
  }

  #normalCosine(corners: readonly Vec3[], at = centreOf(corners)): number {
    return dot(unit(areaVector(corners)), normalAt(this.#surface, at));
  }

  #isAccurate(triangle: Triangle): boolean {
    const corners = positionsOf(this.#points, triangle);
    const probes = [centreOf(corners), ...edgesOf(corners).map(([from, to]) => between(from, to))];
    return (
      probes.every(
        (at) =>
          Math.abs(signedDistance(this.#surface, at)) <= this.#chord &&
          this.#normalCosine(corners, at) > MIN_NORMAL_COSINE,
      ) && widerThan(corners, RESOLUTION)
    );
  }

  #fan(index: number): Triangle[] {
    return [...(this.#fans.get(index) ?? [])];
  }

  #ring(index: number): number[] {
    return indicesIn(this.#fan(index)).filter((other) => other !== index);
  }

  #replace(old: readonly Triangle[], made: readonly Triangle[]): void {
    for (const triangle of old) {
      this.triangles.delete(triangle);
      for (const corner of triangle) this.#fans.get(corner)?.delete(triangle);
    }
    for (const triangle of made) {
      this.triangles.add(triangle);
      for (const corner of triangle) getOrCreate(this.#fans, corner, () => new Set()).add(triangle);
    }
  }
}

/** `chord` is how far a triangle may lie from its surface. */
export function remeshed(boundary: Boundary, chord: number): Boundary {
  const points = [...boundary.points];
  const faces = boundary.faces.map((face) => {
    if (!face.surface || !isRevolved(face.surface)) return face;
    const curved = new CurvedFace(points, face.surface, face.triangles, chord);
    for (let round = 0; round < MAX_ROUNDS && curved.refine(); round++);
    curved.coarsen();
    return { ...face, triangles: [...curved.triangles] };
  });
  return compacted({ points, faces });
}
