// A bounding volume hierarchy. The cost of a search depends on how much it finds, not on how many items there are.
import { type Bounds, boundsOf, sizeOf, unite } from "./bounds.ts";
import { type Frame, toLocal } from "./frame.ts";
import { Heap, maxBy } from "./lists.ts";
import { type Plane, plane } from "./surface.ts";
import { AXES, type Vec3 } from "./vector.ts";

interface Node<T> {
  readonly bounds: Bounds;
  readonly item?: T;
  readonly children: readonly Node<T>[];
}

const MAX_LEAF_SIZE = 6;

function branch<T>(nodes: readonly Node<T>[]): Node<T> {
  if (nodes.length > MAX_LEAF_SIZE) {
    const centres = boundsOf(
      nodes.map(({ bounds: { min, max } }) => [min[0] + max[0], min[1] + max[1], min[2] + max[2]]),
    );
    const axis = maxBy(AXES, (each) => sizeOf(centres)[each]) ?? 0;
    const middle = (centres.min[axis] + centres.max[axis]) / 2;
    const halves: [Node<T>[], Node<T>[]] = [[], []];
    for (const node of nodes) halves[node.bounds.min[axis] + node.bounds.max[axis] < middle ? 0 : 1].push(node);
    if (halves[0].length > 0) return branch(halves.map(branch));
  }
  return { bounds: unite(nodes.map(({ bounds }) => bounds)), children: nodes };
}

const clearOf = ({ min, max }: Bounds, { point, normal: [x, y, z] }: Plane): boolean =>
  ((x > 0 ? min : max)[0] - point[0]) * x +
    ((y > 0 ? min : max)[1] - point[1]) * y +
    ((z > 0 ? min : max)[2] - point[2]) * z >
  0;

const gapTo = ({ min, max }: Bounds, [x, y, z]: Vec3): number =>
  Math.max(0, min[0] - x, x - max[0]) ** 2 +
  Math.max(0, min[1] - y, y - max[1]) ** 2 +
  Math.max(0, min[2] - z, z - max[2]) ** 2;

export class BoxTree<T> {
  readonly #frame: Frame;
  readonly #turn: Frame;
  readonly #root: Node<T>;

  /** Boxes lie along the axes of `frame`. */
  constructor(frame: Frame, items: readonly T[], pointsOf: (item: T) => readonly Vec3[]) {
    this.#frame = frame;
    this.#turn = { origin: [0, 0, 0], axes: frame.axes };
    const boxed = (item: T): Bounds => boundsOf(pointsOf(item).map((point) => toLocal(frame, point)));
    this.#root = branch(items.map((item) => ({ bounds: boxed(item), item, children: [] })));
  }

  /** The items that reach behind all the planes, and possibly more. */
  within(planes: readonly Plane[]): T[] {
    const local = this.#local(planes);
    return this.#collect((bounds) => !local.some((each) => clearOf(bounds, each)));
  }

  /** The items within `radius` of a point, and possibly more. */
  around(point: Vec3, radius: number): T[] {
    const local = toLocal(this.#frame, point);
    return this.#collect((bounds) => gapTo(bounds, local) <= radius ** 2);
  }

  /** What `within` gives, with the items nearest to a point first. */
  *nearestWithin(planes: readonly Plane[], point: Vec3): Generator<T> {
    const [local, centre] = [this.#local(planes), toLocal(this.#frame, point)];
    const queue = new Heap<Node<T>>();
    for (let node: Node<T> | undefined = this.#root; node; node = queue.pop()) {
      if (node.item !== undefined) yield node.item;
      for (const child of node.children)
        if (!local.some((each) => clearOf(child.bounds, each))) queue.push(child, -gapTo(child.bounds, centre));
    }
  }

  #local(planes: readonly Plane[]): Plane[] {
    return planes.map(({ point, normal }) => plane(toLocal(this.#frame, point), toLocal(this.#turn, normal)));
  }

  #collect(wanted: (bounds: Bounds) => boolean): T[] {
    const found: T[] = [];
    const stack = [this.#root];
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (node.item !== undefined) found.push(node.item);
      for (const child of node.children) if (wanted(child.bounds)) stack.push(child);
    }
    return found;
  }
}
