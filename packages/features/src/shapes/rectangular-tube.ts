// A rectangular tube with walls of one thickness. `cornerRadius` is that of its outside, and the inside runs parallel.
import { box, inflate, RESOLUTION, toLocal } from "@manyview/geometry";
import { paramOf, type ShapeType } from "../feature-class.ts";
import { boxOf, SIDEWAYS, SPAN_FACES } from "../placement.ts";
import { throughOpenFaces } from "./common/machining.ts";
import { boxSizes, fromRadius, size } from "./common/parameters.ts";

/** The wall of a new tube, as a share of its size. */
const USUAL_WALL = 1 / 10;

const inner = (face: string): string => `inner-${face}`;

export function rectangularTubeShape(zSize: string): ShapeType {
  const { parameters, spans } = boxSizes(zSize);
  return {
    family: "rectangular_tube",
    parameters: [
      ...parameters,
      size("wall", { max: [`width / 2 - ${RESOLUTION}`, `length / 2 - ${RESOLUTION}`] }),
      size("cornerRadius", { default: 0, min: [0], max: ["width / 2", "length / 2"] }),
    ],
    spans,
    faces: [...SPAN_FACES.flat(), ...SIDEWAYS.map(inner)],
    extent(placement) {
      const [wall, radius] = [paramOf(placement, "wall"), paramOf(placement, "cornerRadius")];
      const outer = box(placement.frame, boxOf(placement), radius);
      const hollow = box(placement.frame, inflate(boxOf(placement), -wall), Math.max(0, radius - wall));
      const profile = hollow.profile.map((segment) => ({ ...segment, face: inner(segment.face) }));
      return { primitives: [outer, { ...outer, profile }], terms: [{ inside: [0], outside: [1] }] };
    },
    sizesAround: () => ({}),
    fit(placement, face, target): Record<string, number> | undefined {
      if (target.kind !== "plane")
        return face.startsWith(inner("")) ? undefined : fromRadius("cornerRadius", target, 1);
      const axis = SPAN_FACES[0].map(inner).includes(face) ? 0 : 1;
      return { wall: boxOf(placement).max[axis] - Math.abs(toLocal(placement.frame, target.point)[axis]) };
    },
    identification: { by: "never" },
    machining: { access: throughOpenFaces, tools: (job) => [job.endMill()] },
    glyph: () => ({ body: "", feature: "M3 5h18v14H3zM6 8v8h12V8z" }),
    initialSizes: ({ size: usual, round }) => ({ wall: round(USUAL_WALL * usual) }),
    dimensionLine(placement, name) {
      const { max } = boxOf(placement);
      if (name === "wall") return { from: [max[0], 0, max[2]], direction: [-1, 0, 0] };
      return name === "cornerRadius" && placement.params.cornerRadius
        ? { from: max, direction: [-1, 0, 0] }
        : undefined;
    },
  };
}
