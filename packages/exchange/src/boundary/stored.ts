// From a boundary as it was read to the solid that a part stores.
import { createHash } from "node:crypto";
import { CHORD_TOLERANCE, coincide, DisjointSets, faceSameWay, item, roundTo, TOLERANCE } from "@manyview/geometry";
import type { StoredSolid } from "@manyview/part";
import { regularised } from "../regularise/regularise.ts";
import { type Boundary, neighbouring } from "./boundary.ts";
import { withoutSlivers } from "./slivers.ts";
import { snappedToSurfaces } from "./snap.ts";

/** Drops floating-point noise from stored points, so that equal solids get equal ids. */
const STORED_DECIMALS = 11;

/** Neighbouring faces on the same surface become one face. Many files split a hole into two halves. */
function unified({ points, faces }: Boundary): Boundary {
  const sets = new DisjointSets(faces.length);
  for (const [a, b] of neighbouring(faces)) {
    const [one, other] = [item(faces, a).surface, item(faces, b).surface];
    if (one && other && coincide(one, other) && faceSameWay(one, other)) sets.join(a, b);
  }
  const merged = sets
    .groups(faces)
    .map((group) => ({ ...item(group, 0), triangles: group.flatMap(({ triangles }) => triangles) }));
  return { points, faces: merged };
}

export function storedSolid(boundary: Boundary): StoredSolid {
  const { points, faces } = withoutSlivers(
    snappedToSurfaces(unified(regularised(boundary)), CHORD_TOLERANCE),
    TOLERANCE,
  );
  return {
    points: points.flatMap((point) => point.map((value) => roundTo(value, STORED_DECIMALS))),
    faces: faces.map(({ surface, triangles }) => ({ ...(surface && { surface }), triangles: triangles.flat() })),
  };
}

/** Equal solids have equal ids, whichever files they came from. */
export const idOf = ({ points, faces }: StoredSolid): string =>
  createHash("sha256").update(JSON.stringify({ points, faces })).digest("hex").slice(0, 20);
