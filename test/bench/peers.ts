// The peers. Each is given the same solids, and must arrive at the same volume.
import { createRequire } from "node:module";
import { facetCount } from "@manyview/geometry";
import loadManifold from "manifold-3d";
import { makeBox, makeCylinder, measureVolume, type Shape3D, setOC } from "replicad";
import loadOpenCascade from "replicad-opencascadejs";
import type { Model, Point, Solid } from "./models.ts";

export interface Peer {
  /** Each gives the time that it took, in ms, and the volume that it came to. */
  modify(by: number): Result;
  remove(): Result;
  add(): Result;
  close(): void;
}

export interface Result {
  readonly time: number;
  readonly volume: number;
}

const moved = (solid: Solid, by: number): Solid =>
  "top" in solid ? { ...solid, top: [solid.top[0] + by, solid.top[1], solid.top[2]] } : solid;
const without = (history: Solid[], index: number): Solid[] => history.toSpliced(index, 1);

let openCascade: Promise<void> | undefined;

/** The time that OpenCascade takes to build a model from nothing, in ms. */
export async function build(model: Model): Promise<number> {
  const peer = await replay({ ...model, middle: 1 });
  const { time } = peer.modify(0);
  peer.close();
  return time;
}

/** A history-based modeller at its best: every earlier state is cached, and only the steps from the change on are redone. */
export async function replay({ history, middle }: Model): Promise<Peer> {
  const wasm = createRequire(import.meta.url).resolve("replicad-opencascadejs/wasm");
  openCascade ??= loadOpenCascade({ locateFile: () => wasm }).then(setOC);
  await openCascade;
  const shapeOf = (solid: Solid): Shape3D =>
    "top" in solid
      ? makeCylinder(solid.diameter / 2, solid.depth, solid.top, solid.axis.map((value) => -value) as Point)
      : makeBox(solid.min, solid.max);
  const run = (start: Shape3D, steps: Solid[]): Shape3D =>
    steps.reduce((state, solid) => {
      const tool = shapeOf(solid);
      const next = solid.nature === "additive" ? state.fuse(tool) : state.cut(tool);
      tool.delete();
      if (state !== start) state.delete();
      return next;
    }, start);
  const timed = (start: Shape3D, steps: Solid[]): Result & { shape: Shape3D } => {
    const began = performance.now();
    const shape = run(start, steps);
    return { time: performance.now() - began, volume: measureVolume(shape), shape };
  };
  const cached = run(shapeOf(history[0]), history.slice(1, middle));
  const rest = history.slice(middle + 1);
  let lacking: Shape3D | undefined;
  return {
    modify: (by) => timed(cached, [moved(history[middle], by), ...rest]),
    remove() {
      const result = timed(cached, rest);
      lacking = result.shape;
      return result;
    },
    add: () => timed(lacking ?? run(cached, rest), [history[middle]]),
    close: () => cached.delete(),
  };
}

/** The whole boundary in one batch, with Manyview's facets and no cells. */
export async function rebuild({ history, middle }: Model): Promise<Peer> {
  const kernel = await loadManifold();
  kernel.setup();
  const { Manifold } = kernel;
  const timed = (solids: Solid[]): Result => {
    const made: InstanceType<typeof Manifold>[] = [];
    const own = (solid: InstanceType<typeof Manifold>) => made[made.push(solid) - 1];
    const solidOf = (solid: Solid) => {
      if ("min" in solid)
        return own(own(Manifold.cube(solid.max.map((end, i) => end - solid.min[i]) as Point)).translate(solid.min));
      const { diameter, depth, top, axis } = solid;
      const bore = own(Manifold.cylinder(depth, diameter / 2, -1, facetCount(diameter / 2)));
      const turned = own(bore.rotate([-90 * axis[1], 90 * axis[0], 0]));
      return own(turned.translate(top.map((value, i) => value - depth * axis[i]) as Point));
    };
    const began = performance.now();
    const of = (nature: string) => solids.filter((solid) => solid.nature === nature).map(solidOf);
    const whole = own(Manifold.difference([own(Manifold.union(of("additive"))), ...of("subtractive")]));
    whole.numTri();
    const result = { time: performance.now() - began, volume: whole.volume() };
    for (const solid of made) solid.delete();
    return result;
  };
  return {
    modify: (by) => timed(history.with(middle, moved(history[middle], by))),
    remove: () => timed(without(history, middle)),
    add: () => timed(history),
    close() {},
  };
}
