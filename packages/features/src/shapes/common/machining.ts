// The usual ways for a tool to get into a cut.
import { negate, type Vec3 } from "@manyview/geometry";
import type { Machining, OpenCut } from "../../machining.ts";

export const throughOpenFaces = ({ openNormals }: OpenCut): Vec3[] => [...openNormals];

/** From the top, and from the bottom too if that is open. */
export const alongAxis = ({ frame: { axes }, openFaces }: OpenCut): Vec3[] =>
  openFaces.includes("bottom") ? [axes[2], negate(axes[2])] : [axes[2]];

/** For a shape without parameters. It goes into no setup, and only a ball mill could follow any surface that it has. */
export const UNKNOWN_MACHINING: Machining = { access: () => [], tools: () => [{ type: "ball_mill" }] };

/** For a cut that only a tool from above can make, whatever else is open. */
export const fromAbove = ({ frame: { axes } }: OpenCut): Vec3[] => [axes[2]];
