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
import type { Analytic } from "../boundary/boundary.ts";
import { LENGTH_STEPS, type Reading, Scale } from "./measures.ts";

export interface Level {
  readonly line: Vec3;
  readonly reading: Reading;
}

/** A surface whose numbers may still change. */
export interface Gauged {
  /** Along lines that are square to each other: one for a plane, two for a cylinder, or three. */
  readonly levels: readonly Level[];
  /** Of a cylinder, or of a torus's tube. */
  readonly radius?: Reading;
  /** Of the circle within a torus's tube. */
  readonly ring?: Reading;
  surface(): Analytic;
}

/** Where a face is, and how well it is known. */
export interface Site {
  readonly centre: Vec3;
  readonly size: number;
  readonly noise: number;
}

const EXACT = 1e-11;

export const pointAt = (levels: readonly Level[]): Vec3 =>
  levels.reduce((point: Vec3, { line, reading }) => along(point, line, reading.measure.value), WORLD.origin);

const withoutSignedZeros = ([x, y, z]: Vec3): Vec3 => [x + 0, y + 0, z + 0];

const inSenseOf = (direction: Vec3, line: Vec3): Vec3 =>
  withoutSignedZeros(dot(direction, line) < 0 ? negate(line) : line);

export class Gauge {
  readonly #lines: Vec3[];
  readonly #across = new Map<Vec3, Vec3[]>();
  readonly #levels = new Map<Vec3, Scale>();
  readonly #radii = new Scale(
    LENGTH_STEPS.map((step) => step / 2),
    TOLERANCE / 2,
  );
  readonly #degrees = new Scale([0.5, 0.05], ANGLE_TOLERANCE / DEGREE);

  /** `lines` are the solid's directions, the chief ones first. */
  constructor(lines: Iterable<Vec3>) {
    this.#lines = [...lines];
  }

  /** The surface, turned about its face's centre so that it lies along `line`. A sphere has no line. */
  take(surface: Analytic, given: Vec3 | undefined, { centre, size, noise }: Site): Gauged {
    const line = given ?? this.#lines[0] ?? WORLD.axes[2];
    const level = (on: Vec3, point: Vec3, doubt = noise): Level => ({
      line: on,
      reading: getOrCreate(this.#levels, on, () => new Scale(LENGTH_STEPS, TOLERANCE)).read(dot(point, on), doubt),
    });
    if (surface.kind === "plane") {
      const { point, normal } = surface;
      const levels = [level(line, along(centre, normal, dot(point, normal) - dot(centre, normal)))];
      return { levels, surface: () => plane(pointAt(levels), inSenseOf(normal, line)) };
    }

    const height = dot(centre, surface.axis) - dot(surface.point, surface.axis);
    const pivot = surface.kind === "torus" ? surface.point : along(surface.point, surface.axis, height);
    const levels = this.#linesAcross(line).map((across) => level(across, pivot));
    const axis = surface.kind === "cone" ? inSenseOf(surface.axis, line) : withoutSignedZeros(line);
    const placed = (): { point: Vec3; axis: Vec3 } => ({ point: pointAt(levels), axis });
    if (surface.kind === "cylinder") {
      const radius = this.#radii.read(surface.radius, noise);
      return { levels, radius, surface: () => ({ ...surface, ...placed(), radius: radius.measure.value }) };
    }
    if (surface.kind === "cone") {
      const angle = this.#degrees.read(surface.halfAngle / DEGREE, noise / size / DEGREE);
      levels.push(level(line, along(pivot, axis, -height), noise / Math.sin(surface.halfAngle)));
      return { levels, surface: () => ({ ...surface, ...placed(), halfAngle: angle.measure.value * DEGREE }) };
    }
    const [ring, radius] = [this.#radii.read(surface.radius, noise), this.#radii.read(surface.minorRadius, noise)];
    levels.push(level(line, pivot));
    const sizes = (): { radius: number; minorRadius: number } => ({
      radius: given ? Math.abs(ring.measure.value) : 0,
      minorRadius: radius.measure.value,
    });
    return { levels, radius, ring, surface: () => ({ ...surface, ...placed(), ...sizes() }) };
  }

  /** Shares and rounds the numbers of all that was taken. */
  settle(): void {
    for (const scale of this.#levels.values()) scale.settle(true);
    this.#radii.settle();
    this.#degrees.settle();
  }

  /** Two lines square to a line and to each other: the solid's own, where it has them. */
  #linesAcross(line: Vec3): Vec3[] {
    return getOrCreate(this.#across, line, () => {
      const chief = this.#lines.find((other) => Math.abs(dot(other, line)) < EXACT);
      const [x, y] = frameOf(WORLD.origin, line, chief).axes;
      return [x, y].map((across) => {
        const known = this.#lines.find((other) => norm(cross(other, across)) < EXACT);
        if (!known) this.#lines.push(across);
        return known ?? across;
      });
    });
  }
}
