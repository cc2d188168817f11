// How two features lie to each other, after chapter 5 of Hounsell's thesis. The thesis uses Boolean operations for
// this. Here the owner lists hold the answers already.
import type { Cell, Patch, Shape } from "@manyview/cellular";
import { SPAN_FACES } from "@manyview/features";
import {
  areaOf,
  axisOrNormalOf,
  boundsOf,
  closestPoints,
  coincide,
  connectedGroups,
  frameOf,
  getOrCreate,
  groupBy,
  RESOLUTION,
  reachable,
  roundTo,
  sum,
  toLocal,
} from "@manyview/geometry";
import type { Interaction, InteractionKind } from "@manyview/part";
import type { PlacedInstance } from "../view-state.ts";

type FaceInteraction = Interaction["faces"][number];

/** Shapes that are nearer than this touch. */
const TOUCHING = 2 * RESOLUTION;

/** A flat face enters another along one of its edges. The first few edges show all the directions that a plain face has. */
const MAX_EDGES_TRIED = 12;

/** It caches patches, so it is valid only until the cells change. */
export class Interactions {
  readonly #faces = new Map<Shape, Map<string | undefined, Patch[]>>();

  /** Features are near within `reach`. */
  between(a: PlacedInstance, b: PlacedInstance, reach: number): Interaction {
    // The smaller one's cells are the cheaper to walk.
    const [small, large] = a.shape.pieces.size <= b.shape.pieces.size ? [a, b] : [b, a];
    const [volume, first, second] = this.#volumes(small, large);
    const features: [string, string] = [first.id, second.id];
    if (volume === "enter" || volume === "cross" || volume === "general")
      return { features, volume, faces: this.#contacts(first, second) };
    const faces = this.#contacts(first, second);
    const gap = faces.length > 0 ? 0 : this.#gap(small, large, reach);
    const apart = gap < TOUCHING ? "adjoint" : gap < reach ? "near" : "far";
    const distance = apart === "near" && { distance: roundTo(gap, 3) };
    return volume
      ? { features, volume, boundary: volume === "match" ? volume : apart, faces, ...distance }
      : { features, volume: apart, faces, ...distance };
  }

  #facesOf({ shape }: PlacedInstance): Map<string | undefined, Patch[]> {
    return getOrCreate(this.#faces, shape, () => groupBy(shape.patches(), (patch) => patch.elementOf(shape)?.name));
  }

  /** The kind is undefined if they share no cell. */
  #volumes(a: PlacedInstance, b: PlacedInstance): [InteractionKind | undefined, PlacedInstance, PlacedInstance] {
    const outside = ({ shape }: PlacedInstance, other: PlacedInstance): Cell[] =>
      shape.cells.filter((cell) => !cell.owners.includes(other.shape));
    const own = outside(a, b);
    if (own.length === a.shape.cells.length) return [undefined, a, b];
    if (own.length === 0) return [b.shape.pieces.size === a.shape.pieces.size ? "match" : "inside", a, b];
    // Nothing that a body meets is large enough for it to enter or cross.
    const ways: [PlacedInstance, PlacedInstance][] = b.placement.class.body
      ? [[a, b]]
      : a.placement.class.body
        ? [[b, a]]
        : [
            [a, b],
            [b, a],
          ];
    const crossing = ways.find(([one, other]) => {
      const rest = new Set(outside(one, other));
      const [start] = rest;
      return start && reachable([start], (cell) => cell.adjacent.filter((next) => rest.has(next))).size < rest.size;
    });
    if (crossing) return ["cross", ...crossing];
    const entering = ways.find(([one, other]) =>
      SPAN_FACES.flat().some((end) =>
        this.#facesOf(one)
          .get(end)
          ?.every(({ cell, beyond }) => cell.owners.includes(other.shape) && beyond.owners.includes(other.shape)),
      ),
    );
    return entering ? ["enter", ...entering] : ["general", a, b];
  }

  #gap(a: PlacedInstance, b: PlacedInstance, reach: number): number {
    const others = [...this.#facesOf(b).values()].flat();
    let least = reach;
    for (const patch of [...this.#facesOf(a).values()].flat())
      for (const other of others) least = closestPoints(patch, other, least)?.distance ?? least;
    return least;
  }

  #contacts(a: PlacedInstance, b: PlacedInstance): FaceInteraction[] {
    return a.shape.elements.flatMap((own) =>
      b.shape.elements
        .filter(({ surface }) => coincide(surface, own.surface))
        .flatMap((other): FaceInteraction[] => {
          const [mine = [], theirs = []] = [this.#facesOf(a).get(own.name), this.#facesOf(b).get(other.name)];
          const faces: [string, string] = [own.name, other.name];
          const [fewer, element] = mine.length <= theirs.length ? [mine, other] : [theirs, own];
          const common = fewer.filter((patch) => patch.elementOf(element.shape) === element);
          if (common.length === 0)
            return mine.some((patch) => theirs.some((each) => closestPoints(patch, each, TOUCHING)))
              ? [{ faces, kind: "adjoint" }]
              : [];
          const [forth, back] = [overlapOf(mine, common), () => overlapOf(theirs, common)];
          if (forth === "inside") return [{ faces, kind: theirs.length === common.length ? "match" : "inside" }];
          return forth !== "general" && theirs.length > common.length
            ? [{ faces, kind: forth }]
            : [{ faces, kind: back(), ...(back() !== "general" && { reversed: true as const }) }];
        }),
    );
  }
}

/** How a face lies to another, given the patches that they have in common. */
function overlapOf(face: readonly Patch[], common: readonly Patch[]): "inside" | "cross" | "enter" | "general" {
  const shared = new Set(common.map(({ outlines }) => outlines));
  const rest = face.map(({ outlines }) => outlines).filter((outlines) => !shared.has(outlines));
  if (rest.length === 0) return "inside";
  if (connectedGroups(rest).length > 1) return "cross";
  // It enters where a whole end of it lies in the other, so that the rest is as wide as the face but shorter.
  const [{ surface, outlines } = { surface: undefined, outlines: [] }] = face;
  const edges = outlines.flatMap((polygon) =>
    polygon.slice(1).map((corner, i) => [polygon[i] ?? corner, corner] as const),
  );
  const line = surface && axisOrNormalOf(surface);
  const area = (lists: Iterable<readonly (readonly (readonly [number, number, number])[])[]>): number =>
    sum([...lists].flat(), areaOf);
  const length = (lists: Iterable<Patch["outlines"]>, frame: ReturnType<typeof frameOf>, axis: 0 | 2): number => {
    const { min, max } = boundsOf([...lists].flat(2).map((corner) => toLocal(frame, corner)));
    return max[axis] - min[axis];
  };
  const endOn = (frame: ReturnType<typeof frameOf>, axis: 0 | 2): boolean =>
    length(rest, frame, axis) + length(shared, frame, axis) < length([...rest, ...shared], frame, axis) + TOUCHING;
  if (!surface || !line || area(shared) === 0) return "general";
  const enters =
    surface.kind === "plane"
      ? edges
          .slice(0, MAX_EDGES_TRIED)
          .some(([from, to]) => endOn(frameOf(from, line, [to[0] - from[0], to[1] - from[1], to[2] - from[2]]), 0))
      : endOn(frameOf(surface.point, line), 2);
  return enters ? "enter" : "general";
}
