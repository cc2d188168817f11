// A keyway in a bore, as DIN 6885 gives it: its `depth` is measured from the bore's circle, on the keyway's centre line.
// Its z is the axis of the bore, and it points along y.
import { extentOf, maxBy, RESOLUTION, sum, toLocal } from "@manyview/geometry";
import { formatMeasure } from "../dimensions.ts";
import { type Inherited, type Placement, paramOf, type ShapeType, type SolveContext } from "../feature-class.ts";
import { alongAxis } from "./common/machining.ts";
import { size } from "./common/parameters.ts";
import { noRoundFace } from "./common/ring.ts";
import { covers, type RoundFace, roundFacesAbout, stretchesOf } from "./common/round-faces.ts";

/** In mm, from DIN 6885-1: the key for bores up to a diameter, and the depth in the hub. */
// biome-ignore format: a table
const KEYS: readonly (readonly [bore: number, width: number, depth: number])[] = [
  [8, 2, 1],     [10, 3, 1.4],  [12, 4, 1.8],  [17, 5, 2.3],  [22, 6, 2.8],  [30, 8, 3.3],  [38, 10, 3.3],  [44, 12, 3.3],
  [50, 14, 3.8], [58, 16, 4.3], [65, 18, 4.4], [75, 20, 4.9], [85, 22, 5.4], [95, 25, 5.4], [110, 28, 6.4], [130, 32, 7.4],
];

/** The table starts at this bore, in mm. */
const SMALLEST_BORE = 6;

/** Outside the table, a key has about these shares of its bore. */
const USUAL = { width: 1 / 4, depth: 1 / 10 };

/** The bore is the face that it is coaxial with, or else the one that it runs in for the greatest length. */
function boreDiameter(context: SolveContext): Inherited {
  const length = context.required("length");
  const { all, named } = roundFacesAbout(context, length);
  const bores = all.filter(
    ({ outside, cylindrical, placement }) => !outside && cylindrical && !placement.class.shape.placedOn,
  );
  const widest = stretchesOf(bores, length).map((stretch) => ({
    ...stretch,
    face: maxBy(
      bores.filter((face) => covers(face, stretch)),
      ({ radiusAt }) => radiusAt(0),
    ),
  }));
  const lengthIn = (bore: RoundFace): number => sum(widest, ({ face, low, high }) => (face === bore ? high - low : 0));
  const bore = bores.find((face) => face === named) ?? maxBy(bores, lengthIn);
  if (!bore) throw noRoundFace("bore", "boreDiameter");
  return { value: 2 * bore.radiusAt(0), hosts: [bore.owner] };
}

const floorOf = (placement: Placement): number => paramOf(placement, "boreDiameter") / 2 + paramOf(placement, "depth");

export const keywayShape = (): ShapeType => ({
  family: "keyway",
  parameters: [
    size("width", { max: [`boreDiameter - ${2 * RESOLUTION}`] }),
    size("depth"),
    size("length"),
    size("boreDiameter", { optional: true, inherit: boreDiameter }),
  ],
  spans: { 2: "length" },
  faces: ["top", "bottom", "left", "right", "floor", "mouth"],
  optionalFaces: ["bottom"],
  centred: true,
  placedOn: "bore",
  // It starts at the axis. If it started at the wall of the bore, slivers would stand between it and that wall's facets.
  extent(placement) {
    const [half, floor] = [paramOf(placement, "width") / 2, floorOf(placement)];
    const profile = [
      { face: "mouth", from: [-half, 0] },
      { face: "right", from: [half, 0] },
      { face: "floor", from: [half, floor] },
      { face: "left", from: [-half, floor] },
    ] as const;
    return extentOf({ kind: "prism", frame: placement.frame, profile, bottom: -paramOf(placement, "length"), top: 0 });
  },
  fit(placement, face, target): Record<string, number> | undefined {
    const [x, y] = toLocal(placement.frame, target.point);
    if (face === "floor") return { depth: y - paramOf(placement, "boreDiameter") / 2 };
    return face === "mouth" ? undefined : { width: 2 * Math.abs(x) };
  },
  identification: { by: "own pass" },
  machining: {
    access: alongAxis,
    formed: true,
    tools: (job) => [{ type: "broach", reach: job.depth, detail: `${formatMeasure(paramOf(job, "width"))} wide` }],
  },
  glyph: () => ({ body: "M2 2h20v20H2zM12 7a6 6 0 1 0 .01 0z", feature: "M10 4h4v4h-4z" }),
  initialSizes({ diameter, clickedDiameter: bore = diameter, round }) {
    const key = bore < SMALLEST_BORE ? undefined : KEYS.find(([largest]) => bore < largest + RESOLUTION);
    const [, width = round(USUAL.width * bore), depth = round(USUAL.depth * bore)] = key ?? [];
    return { width, depth };
  },
  dimensionLine(placement, name) {
    const [half, floor] = [paramOf(placement, "width") / 2, floorOf(placement)];
    if (name === "width") return { from: [-half, floor, 0], direction: [1, 0, 0] };
    if (name === "length") return { from: [half, floor, 0], direction: [0, 0, -1] };
    return { from: [0, floor - paramOf(placement, "depth"), 0], direction: [0, 1, 0] };
  },
});
