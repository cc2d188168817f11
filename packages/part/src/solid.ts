// An imported solid as it is stored: a closed mesh whose faces know their true surfaces. Lengths are in mm.
import { z } from "zod";
import { strict, taking } from "./schema.ts";

export const MAX_TRIANGLES = 500_000;

/** Directions are stored with all their digits, so their length is 1 up to rounding. */
const UNIT_TOLERANCE = 1e-9;

const vector = z.tuple([z.number(), z.number(), z.number()]).readonly();
const direction = vector.refine((each) => Math.abs(Math.hypot(...each) - 1) < UNIT_TOLERANCE, "is not a unit vector");
const size = z.number().positive();
const round = { point: vector, axis: direction, convex: z.boolean() };

/** It faces out of the material. A sphere is a torus of no radius. */
const surfaceSchema = z.discriminatedUnion("kind", [
  strict({ kind: z.literal("plane"), point: vector, normal: direction }),
  strict({ kind: z.literal("cylinder"), ...round, radius: size }),
  strict({ kind: z.literal("cone"), ...round, halfAngle: size.lt(Math.PI / 2) }),
  strict({ kind: z.literal("torus"), ...round, radius: z.number().nonnegative(), minorRadius: size }),
]);

/** One test for a whole list, because a schema for each of a million numbers is slow. */
const listOf = (what: string, fits: (value: unknown) => boolean): z.ZodType<number[]> =>
  taking(
    [z.array(z.number())],
    z.custom<number[]>(
      (list) => Array.isArray(list) && list.length > 0 && list.length % 3 === 0 && list.every(fits),
      `expected ${what}, three at a time`,
    ),
  );

const shapeSchema = strict({
  /** x, y and z of each point in turn. */
  points: listOf("coordinates", Number.isFinite),
  faces: z
    .array(
      strict({
        /** Absent for a spline, and for triangles that no surface fits. */
        surface: surfaceSchema.optional(),
        /** Three indices of points for each triangle, anticlockwise from outside. */
        triangles: listOf("indices of points", Number.isInteger),
      }),
    )
    .min(1),
  /** The exact solid, for export: OpenCascade's BREP text, deflated, in base 64. A mesh file gives none. */
  brep: z.string().optional(),
});

export type StoredSolid = z.output<typeof shapeSchema>;

function solidError({ points, faces }: StoredSolid): string | undefined {
  const count = points.length / 3;
  const corners = faces.flatMap(({ triangles }) => triangles);
  if (corners.length > 3 * MAX_TRIANGLES) return `has more than ${MAX_TRIANGLES} triangles`;
  if (corners.some((corner) => corner < 0 || corner >= count)) return "has a triangle that names no point";
  const balance = new Map<number, number>();
  for (const [at, from] of corners.entries()) {
    const to = corners[at % 3 === 2 ? at - 2 : at + 1] ?? from;
    if (from === to) return "has a triangle with one corner twice";
    const edge = Math.min(from, to) * count + Math.max(from, to);
    balance.set(edge, (balance.get(edge) ?? 0) + Math.sign(to - from));
  }
  return [...balance.values()].some((excess) => excess !== 0) ? "is not closed" : undefined;
}

export const solidSchema = shapeSchema.superRefine((solid, context) => {
  const error = solidError(solid);
  if (error) context.addIssue({ code: "custom", message: error });
});

export const solidIdSchema = z.string().regex(/^[\w-]{1,64}$/, "a solid's id has 1 to 64 letters and digits");
