// States surfaces in shared numbers. Every position is a level along a line, so that one rule makes planes coplanar,
// axes coaxial and rows of holes straight.
import {
  ANGLE_TOLERANCE,
  along,
  cross,
  DEGREE,
  dot,
  frameOf,
  getOrCreate,
  negate,
  norm,
  plane,
  TOLERANCE,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { AnalyticSurface } from "../boundary/boundary.ts";
import { LENGTH_STEPS, type Measurement, ValuePool } from "./shared-values.ts";

export interface Coordinate {
  readonly line: Vec3;
  readonly measurement: Measurement;
}

/** A surface whose numbers may still change. */
export interface AdjustableSurface {
  /** Along lines that are square to each other: one for a plane, two for a cylinder, or three. */
  readonly coordinates: readonly Coordinate[];
  /** Of a cylinder, or of a torus's tube. */
  readonly radius?: Measurement;
  /** Of the circle within a torus's tube. */
  readonly ring?: Measurement;
  surface(): AnalyticSurface;
}

/** Where a face is, and how well it is known. */
export interface FaceExtent {
  readonly centre: Vec3;
  readonly size: number;
  readonly noise: number;
}

const DIRECTION_EPSILON = 1e-11;

export const pointAt = (coordinates: readonly Coordinate[]): Vec3 =>
  coordinates.reduce(
    (point: Vec3, { line, measurement }) => along(point, line, measurement.shared.value),
    WORLD.origin,
  );

const withoutSignedZeros = ([x, y, z]: Vec3): Vec3 => [x + 0, y + 0, z + 0];

const inSenseOf = (direction: Vec3, line: Vec3): Vec3 =>
  withoutSignedZeros(dot(direction, line) < 0 ? negate(line) : line);

export class SurfaceAdjuster {
  readonly #lines: Vec3[];
  readonly #across = new Map<Vec3, Vec3[]>();
  readonly #coordinates = new Map<Vec3, ValuePool>();
  readonly #radii = new ValuePool(
    LENGTH_STEPS.map((step) => step / 2),
    TOLERANCE / 2,
  );
  readonly #degrees = new ValuePool([0.5, 0.05], ANGLE_TOLERANCE / DEGREE);

  /** `lines` are the solid's directions, the chief ones first. */
  constructor(lines: Iterable<Vec3>) {
    this.#lines = [...lines];
  }

  /** The surface, turned about its face's centre so that it lies along `line`. A sphere has no line. */
  add(surface: AnalyticSurface, given: Vec3 | undefined, { centre, size, noise }: FaceExtent): AdjustableSurface {
    const line = given ?? this.#lines[0] ?? WORLD.axes[2];
    const coordinate = (on: Vec3, point: Vec3, combinedNoise = noise): Coordinate => ({
      line: on,
      measurement: getOrCreate(this.#coordinates, on, () => new ValuePool(LENGTH_STEPS, TOLERANCE)).read(
        dot(point, on),
        combinedNoise,
      ),
    });
    if (surface.kind === "plane") {
      const { point, normal } = surface;
      const coordinates = [coordinate(line, along(centre, normal, dot(point, normal) - dot(centre, normal)))];
      return { coordinates, surface: () => plane(pointAt(coordinates), inSenseOf(normal, line)) };
    }

    const height = dot(centre, surface.axis) - dot(surface.point, surface.axis);
    const pivot = surface.kind === "torus" ? surface.point : along(surface.point, surface.axis, height);
    const coordinates = this.#linesAcross(line).map((across) => coordinate(across, pivot));
    const axis = surface.kind === "cone" ? inSenseOf(surface.axis, line) : withoutSignedZeros(line);
    const placed = (): { point: Vec3; axis: Vec3 } => ({ point: pointAt(coordinates), axis });
    if (surface.kind === "cylinder") {
      const radius = this.#radii.read(surface.radius, noise);
      return { coordinates, radius, surface: () => ({ ...surface, ...placed(), radius: radius.shared.value }) };
    }
    if (surface.kind === "cone") {
      const angle = this.#degrees.read(surface.halfAngle / DEGREE, noise / size / DEGREE);
      coordinates.push(coordinate(line, along(pivot, axis, -height), noise / Math.sin(surface.halfAngle)));
      return { coordinates, surface: () => ({ ...surface, ...placed(), halfAngle: angle.shared.value * DEGREE }) };
    }
    const [ring, radius] = [this.#radii.read(surface.radius, noise), this.#radii.read(surface.minorRadius, noise)];
    coordinates.push(coordinate(line, pivot));
    const sizes = (): { radius: number; minorRadius: number } => ({
      radius: given ? Math.abs(ring.shared.value) : 0,
      minorRadius: radius.shared.value,
    });
    return { coordinates, radius, ring, surface: () => ({ ...surface, ...placed(), ...sizes() }) };
  }

  /** Shares and rounds the numbers of all that was taken. */
  mergeAndRound(): void {
    for (const pool of this.#coordinates.values()) pool.mergeAndRound(true);
    this.#radii.mergeAndRound();
    this.#degrees.mergeAndRound();
  }

  /** Two lines square to a line and to each other: the solid's own, where it has them. */
  #linesAcross(line: Vec3): Vec3[] {
    return getOrCreate(this.#across, line, () => {
      const principal = this.#lines.find((other) => Math.abs(dot(other, line)) < DIRECTION_EPSILON);
      const [x, y] = frameOf(WORLD.origin, line, principal).axes;
      return [x, y].map((across) => {
        const known = this.#lines.find((other) => norm(cross(other, across)) < DIRECTION_EPSILON);
        if (!known) this.#lines.push(across);
        return known ?? across;
      });
    });
  }
}
