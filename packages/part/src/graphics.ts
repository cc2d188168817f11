// What the engine draws for the page. Lengths are in mm and world axes.
import { z } from "zod";
import { idSchema } from "./feature.ts";
import type { Point } from "./report.ts";
import { faceSchema, strict } from "./schema.ts";

/** As much of a true surface as measuring needs. */
export type MeshSurface =
  | { kind: "plane"; point: Point; normal: Point }
  | { kind: "cylinder"; point: Point; axis: Point; radius: number }
  | { kind: "cone" | "torus" | "free" };

/** Part of a view's boundary. An edit replaces only the chunks near it. */
export interface MeshChunk {
  /** Within one engine, chunks of views with the same id have the same content. */
  id: string;
  /** Nine numbers for each triangle, wound anticlockwise seen from outside. */
  positions: Float32Array;
  /** Normals of the true surfaces, one for each corner. */
  normals: Float32Array;
  /** Consecutive runs of triangles, by the face of a feature that they show. */
  faces: { feature: string; face: string; surface: MeshSurface; triangles: number }[];
  /** Six numbers for each line segment of a visible edge. */
  edges: Float32Array;
}

/** A size or a distance of a feature, as a line on the model. */
export interface DimensionLine {
  /** A flat key: `params.depth`, `position.x`. */
  key: string;
  value: number;
  from: Point;
  to: Point;
  /** How `to` moves for each mm that the value grows. Zero if the value follows from others. */
  pull: Point;
}

/** A feature by itself, whatever else adds or cuts there. */
export interface Preview {
  id: string;
  /** Why it has no shape, if it has none. */
  problem?: string;
  /** Its first instance's. */
  frame?: { origin: Point; axes: readonly [Point, Point, Point] };
  chunks: MeshChunk[];
  dimensions: DimensionLine[];
}

export interface CellMesh {
  volume: number;
  inconsistent: boolean;
  /** Its nature in each view, and its owners there in order of precedence. */
  views: Record<string, { material: boolean; owners: string[] }>;
  chunks: MeshChunk[];
}

/** A view with only its first few features. */
export interface PartialView {
  /** All of the view's features, in order of precedence. */
  order: string[];
  chunks: MeshChunk[];
}

/** A view of the part against an earlier or later state of itself. */
export interface Comparison {
  view: string;
  kept: MeshChunk[];
  added: MeshChunk[];
  removed: MeshChunk[];
  inconsistent: MeshChunk[];
  volumes: Record<"added" | "removed", number>;
}

const facePointSchema = strict({ face: faceSchema, point: z.tuple([z.number(), z.number(), z.number()]) });

/** A point on a face, such as `base.top`. */
export type FacePoint = z.output<typeof facePointSchema>;

export const placementRequestSchema = strict({
  id: idSchema,
  class: z.string(),
  /** Without one, a copy stays where its original is, and a body stands by itself. */
  spot: facePointSchema.optional(),
  /** The feature whose sizes and notes it takes. With the same id, that feature is moved. */
  like: idSchema.optional(),
  /** For a chamfer or a fillet: whether it takes the whole loop of the nearest edge. */
  loop: z.boolean().optional(),
  /** For a chamfer or a fillet: whether it also keeps the edges of the feature that it is like. */
  extend: z.boolean().optional(),
});

export type PlacementRequest = z.output<typeof placementRequestSchema>;
