// How a shape is made. The shop's checks and the setup sheet ask these questions of every cut.

import type { Frame, Vec3 } from "@manyview/geometry";
import { type Extent, item, parallel } from "@manyview/geometry";
import type { ToolType } from "@manyview/part";

export function commonAxisOf({ primitives, terms }: Extent): Vec3 | undefined {
  const solids = terms.flatMap(({ inside }) => inside.map((index) => item(primitives, index)));
  const axis = item(solids, 0).frame.axes[2];
  return solids.length > 1 && solids.every(({ kind, frame }) => kind === "prism" && parallel(frame.axes[2], axis))
    ? axis
    : undefined;
}

export interface OpenCut {
  readonly frame: Frame;
  readonly params: Readonly<Record<string, number>>;
  /** If it is several prisms that all run one way, as the corners of an outline do: that way. */
  readonly commonAxis: Vec3 | undefined;
  readonly openFaces: readonly string[];
  /** The outward normals of the open faces that are flat. */
  readonly openNormals: readonly Vec3[];
}

/** Lengths are in mm. */
export interface ToolChoice {
  readonly type: ToolType;
  readonly diameter?: number;
  readonly reach?: number;
  /** Of a bull-nose mill. */
  readonly cornerRadius?: number;
  /** It is added to the tool's name: `90°`, `R3`. */
  readonly detail?: string;
}

/** A cut in one setup, and the shop's standard tools for it. */
export interface ToolJob {
  readonly params: Readonly<Record<string, number>>;
  /** The open faces of its class. */
  readonly open: readonly string[];
  /** Measured along the tool. */
  readonly depth: number;
  /** Between opposite walls. It is Infinity for a cut that has none. */
  readonly width: number;
  /** Whether the tool runs along the feature's z. */
  readonly alongZ: boolean;
  /** Whether the tool runs along the cut's `commonAxis`. */
  readonly alongCommonAxis: boolean;
  /** Whether a tap follows the tools that the shape names. */
  readonly tapped: boolean;
  /** A drill, a boring bar for a large hole, or an end mill for a flat bottom. */
  holeTool(diameter: number, depth: number, flatBottom: boolean): ToolChoice;
  /** The largest end mill that fits between the walls and into the corners. */
  endMill(): ToolChoice;
  /** The largest standard diameter of a milling cutter, up to a limit. */
  millDiameter(limit: number): number;
}

export interface Machining {
  /** The directions, from the part toward the tool's holder, in which a tool could get in. Obstacles are checked later. */
  access(cut: OpenCut): Vec3[];
  /** Whether a lathe tool also reaches it from the side, so that it needs no straight way in. */
  readonly fromTheSide?: boolean;
  /** Whether its tools reach a face although that overhangs the cut, as a T-slot cutter reaches the roof of the head. */
  undercuts?(face: string): boolean;
  /** Whether it is turned, broached or cut by a tool of its own section. The limits of an end mill then do not apply. */
  readonly formed?: boolean;
  /** In the order of use. */
  tools(job: ToolJob): [ToolChoice, ...ToolChoice[]];
}
