// Describes surfaces by numbers that they can share. Every position is a coordinate along one of the part's lines.
// Merging equal coordinates then makes planes coplanar, axes coaxial and rows of holes straight.
import {
  ANGLE_TOLERANCE,
  along,
  cross,
  DEGREE,
  dot,
  frameOf,
  getOrCreate,
  MIN_CONTACT_WIDTH,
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
  /** Along mutually perpendicular lines: one for a plane, two for a cylinder, and three for a cone or a torus. */
  readonly coordinates: readonly Coordinate[];
  /** The radius of a cylinder, or the minor radius of a torus. */
  readonly radius?: Measurement;
  /** The major radius of a torus. */
  readonly ring?: Measurement;
  surface(): AnalyticSurface;
}

/** Where a face is, how large it is, and how accurately it is known. */
export interface FaceExtent {
  readonly centre: Vec3;
  readonly size: number;
  readonly noise: number;
}

/** The lines are already regularised, so parallel or perpendicular ones differ from that only by rounding. */
const DIRECTION_EPSILON = 1e-11;

/** The steps, in degrees, that a cone's half angle is rounded to: whole degrees and tenths of the full angle. */
const HALF_ANGLE_STEPS = [0.5, 0.05];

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
  readonly #degrees = new ValuePool(HALF_ANGLE_STEPS, ANGLE_TOLERANCE / DEGREE);

  /** `lines` are the solid's directions, the most important first. */
  constructor(lines: Iterable<Vec3>) {
    this.#lines = [...lines];
  }

  /** Adds a surface, rotated about its face's centre to lie along the `given` line. A sphere has no line. */
  add(surface: AnalyticSurface, given: Vec3 | undefined, { centre, size, noise }: FaceExtent): AdjustableSurface {
    const line = given ?? this.#lines[0] ?? WORLD.axes[2];
    const coordinate = (on: Vec3, point: Vec3, itsNoise = noise): Coordinate => ({
      line: on,
      measurement: getOrCreate(this.#coordinates, on, () => new ValuePool(LENGTH_STEPS, MIN_CONTACT_WIDTH)).read(
        dot(point, on),
        itsNoise,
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

  /** Merges and rounds the numbers of all surfaces that were added. */
  mergeAndRound(): void {
    for (const pool of this.#coordinates.values()) pool.mergeAndRound(true);
    this.#radii.mergeAndRound();
    this.#degrees.mergeAndRound();
  }

  /** Two lines perpendicular to a line and to each other. The solid's own lines are used where possible. */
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
