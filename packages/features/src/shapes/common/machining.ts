// The usual ways for a tool to get into a cut.

import { lineAlong, negate, roundTo, type Vec3 } from "@manyview/geometry";
import { formatMeasure } from "../../dimensions.ts";
import type { Machining, OpenCut, ToolChoice, ToolJob } from "../../machining.ts";

export const throughOpenFaces = ({ openNormals }: OpenCut): Vec3[] => [...openNormals];

/** From the top, and from the bottom too if that is open. */
export const alongAxis = ({ frame: { axes }, openFaces }: OpenCut): Vec3[] =>
  openFaces.includes("bottom") ? [axes[2], negate(axes[2])] : [axes[2]];

/** For a shape without parameters. It goes into no setup, and only a ball mill could follow any surface that it has. */
export const UNKNOWN_MACHINING: Machining = { access: () => [], tools: () => [{ type: "ball_mill" }] };

/** For a cut that only a tool from above can make, whatever else is open. */
export const fromAbove = ({ frame: { axes } }: OpenCut): Vec3[] => [axes[2]];

/** A floor radius or a draft is left by the side of a tool from above. From anywhere else, its flat end would have to. */
export const wallAccess = (cut: OpenCut): Vec3[] =>
  cut.params.floorRadius || cut.params.draft ? fromAbove(cut) : throughOpenFaces(cut);

/** An end mill, with the corner radius and the taper that the walls need. */
export function wallMill({ params: { floorRadius, draft }, endMill }: ToolJob): ToolChoice {
  const detail = [
    floorRadius && `R${roundTo(floorRadius, 3)}`,
    draft && `tapered ${formatMeasure(draft, "angle")} a side`,
  ].filter(Boolean);
  const plain = endMill();
  // A bull-nose mill is at least twice as wide as its radius. One that is no wider is a ball mill.
  const diameter = floorRadius ? Math.max(plain.diameter ?? 0, 2 * floorRadius) : plain.diameter;
  const type = !floorRadius ? plain.type : diameter === 2 * floorRadius ? "ball_mill" : "bull_mill";
  return {
    ...plain,
    type,
    diameter,
    detail: detail.join(", "),
    ...(type === "bull_mill" && { cornerRadius: floorRadius }),
  };
}

/** Blends on parallel edges are milled round with the side of an end mill. Any other needs a tool of its own section. */
export const blendMachining = (formTool: (job: ToolJob) => ToolChoice): Machining => ({
  access: (cut) =>
    cut.commonAxis
      ? [lineAlong(cut.commonAxis), negate(lineAlong(cut.commonAxis)), ...cut.openNormals]
      : throughOpenFaces(cut),
  tools: (job) => [job.alongCommonAxis ? job.endMill() : formTool(job)],
});
