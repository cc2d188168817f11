// Divides space into boxes, called tiles, so that each holds few primitives. An edit cuts again only the tiles that it
// touches. That keeps its cost independent of the size of the part.
import {
  AXES,
  type Axis,
  type Bounds,
  boundsOverlap,
  MAX_COORDINATE,
  RESOLUTION,
  sum,
  withLevel,
} from "@manyview/geometry";
import type { FacetedPrimitive } from "./faceted-primitive.ts";

export interface Tile {
  readonly bounds: Bounds;
  readonly primitives: Set<FacetedPrimitive>;
  /** The box that it is half of. */
  readonly parent?: Tile;
}

interface Split {
  readonly axis: Axis;
  readonly level: number;
}

interface Node extends Tile {
  readonly parent?: Node;
  fork?: Split & { readonly below: Node; readonly above: Node };
}

export const UNIVERSE: Bounds = {
  min: [-2 * MAX_COORDINATE, -2 * MAX_COORDINATE, -2 * MAX_COORDINATE],
  max: [2 * MAX_COORDINATE, 2 * MAX_COORDINATE, 2 * MAX_COORDINATE],
};

/** No primitive has a flat face this near to a side of a tile. So the cells are the same on both sides of it. */
const FACE_MARGIN = 2 * RESOLUTION;

/** Where a gap is split: off its centre, to avoid the round numbers at which people put faces. */
const OFF_CENTRE = 0.4871393;

/** The cost of an empty tile. It keeps a few simple primitives together in one. */
const TILE_COST = 20;

/** A narrower gap is not split, because the split would come too near to a face. */
const MIN_GAP = 4 * FACE_MARGIN;

/**
 * The cost of cutting a tile. It is exaggerated for heavy tiles, so that they are split even where some primitives then
 * lie in both halves.
 */
const cost = (weight: number): number => TILE_COST + weight ** 3;
const weightOf = (primitives: Iterable<FacetedPrimitive>): number => sum(primitives, (primitive) => primitive.weight);

function bestSplit({ bounds, primitives }: Tile): Split | undefined {
  const total = weightOf(primitives);
  let best: Split | undefined;
  let least = cost(total);
  for (const axis of AXES) {
    const stops = [...primitives]
      .flatMap(({ bounds: { min, max }, levels, weight }) => [
        { level: min[axis], enters: weight, leaves: 0 },
        { level: max[axis], enters: 0, leaves: weight },
        ...levels[axis].map((level) => ({ level, enters: 0, leaves: 0 })),
      ])
      .sort((a, b) => a.level - b.level);
    let [below, above, previous] = [0, total, -Infinity];
    for (const { level, enters, leaves } of stops) {
      const from = Math.max(previous, bounds.min[axis]);
      const gap = Math.min(level, bounds.max[axis]) - from;
      // Of equal splits, the one in the widest gap lets a feature move farthest.
      const splitCost = cost(below) + cost(above) + 1 / (1 + gap);
      if (gap > MIN_GAP && splitCost < least) [best, least] = [{ axis, level: from + OFF_CENTRE * gap }, splitCost];
      [below, above, previous] = [below + enters, above - leaves, level];
    }
  }
  return best;
}

export class Tiling {
  readonly #root: Node = { bounds: UNIVERSE, primitives: new Set() };
  readonly #stale = new Set<Node>([this.#root]);
  #obsolete = new Set<Tile>();

  add(primitive: FacetedPrimitive): void {
    const isTooNear = ({ axis, level }: Split): boolean =>
      primitive.levels[axis].some((own) => Math.abs(own - level) < FACE_MARGIN);
    const leaves = this.#leaves(primitive.bounds, (node) => node.fork && isTooNear(node.fork) && this.#collapse(node));
    for (const leaf of leaves) {
      leaf.primitives.add(primitive);
      this.#stale.add(leaf);
    }
  }

  remove(primitive: FacetedPrimitive): void {
    for (const leaf of this.#leaves(primitive.bounds)) if (leaf.primitives.delete(primitive)) this.#stale.add(leaf);
  }

  /** The tiles that meet or touch a box in the part frame. */
  near(bounds: Bounds = UNIVERSE): Tile[] {
    return this.#leaves(bounds);
  }

  /**
   * Splits and joins tiles to suit their primitives. Returns the tiles that are out of date, and those that must be
   * cut.
   */
  commit(): { obsolete: Tile[]; fresh: Tile[] } {
    for (const { parent } of this.#stale) if (parent && this.#shouldJoin(parent)) this.#collapse(parent);
    const fresh: Tile[] = [];
    for (const node of this.#stale) {
      this.#obsolete.add(node);
      const split = node.primitives.size > 1 && bestSplit(node);
      if (split) this.#divide(node, split);
      else fresh.push(node);
    }
    const obsolete = [...this.#obsolete];
    this.#stale.clear();
    this.#obsolete = new Set();
    return { obsolete, fresh };
  }

  #leaves(bounds: Bounds, visit?: (node: Node) => void, from = this.#root): Node[] {
    const leaves: Node[] = [];
    const stack = [from];
    for (let node = stack.pop(); node; node = stack.pop()) {
      visit?.(node);
      if (!node.fork) {
        leaves.push(node);
        continue;
      }
      const { axis, level, below, above } = node.fork;
      if (bounds.max[axis] > level - RESOLUTION) stack.push(above);
      if (bounds.min[axis] < level + RESOLUTION) stack.push(below);
    }
    return leaves;
  }

  #shouldJoin({ fork }: Node): boolean {
    if (!fork || fork.below.fork || fork.above.fork) return false;
    const [below, above] = [fork.below.primitives, fork.above.primitives];
    return cost(weightOf(new Set([...below, ...above]))) <= cost(weightOf(below)) + cost(weightOf(above));
  }

  #collapse(node: Node): void {
    for (const leaf of this.#leaves(UNIVERSE, undefined, node)) {
      for (const primitive of leaf.primitives) node.primitives.add(primitive);
      this.#stale.delete(leaf);
      this.#obsolete.add(leaf);
    }
    node.fork = undefined;
    this.#stale.add(node);
  }

  #divide(node: Node, { axis, level }: Split): void {
    const half = (sense: 1 | -1): Node => {
      const bounds = withLevel(node.bounds, { axis, sense }, level);
      const child = {
        bounds,
        parent: node,
        primitives: new Set([...node.primitives].filter((primitive) => boundsOverlap(primitive.bounds, bounds))),
      };
      this.#stale.add(child);
      return child;
    };
    node.fork = { axis, level, below: half(1), above: half(-1) };
    node.primitives.clear();
  }
}
