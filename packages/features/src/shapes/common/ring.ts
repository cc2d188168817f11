// What turned steps and grooves share: a ring that is cut from a `diameter` to the round face that is there.
import { maxBy, RESOLUTION, TOLERANCE } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { formatMeasure } from "../../dimensions.ts";
import type { Inherited, SolveContext } from "../../feature-class.ts";
import { Unplaceable } from "../../unplaceable.ts";
import { covers, type RoundFace, type Stretch, stretchesOf } from "./round-faces.ts";

/** In mm: well above the error of any facet. */
const OVERSHOOT = 0.25;

/** A ring has the same facets as another feature's cylinder. It must reach past any other face, to leave nothing of it. */
const overshootOf = ({ cylindrical, placement }: RoundFace): number =>
  cylindrical && placement.class.shape.source !== "shape" ? 0 : OVERSHOOT;

/** `name` is the parameter that a person can give instead. */
export const noRoundFace = (what: string, name: string): Unplaceable =>
  new Unplaceable(
    "missing-reference",
    `No ${what} lies about its z axis there. Place it on the axis of one and within its length, or set params.${name}.`,
  );

/**
 * The diameter at which a ring of some length leaves the material. Along each stretch that is at the nearest of the
 * `faces`, which all lie on the outside or all in a bore.
 */
export function mouthOfRing(context: SolveContext, faces: readonly RoundFace[], length: number): Inherited {
  const floor = context.required("diameter") / 2;
  const sense = faces.some(({ outside }) => outside) ? 1 : -1;
  const whole = { low: -length, high: 0 };
  /** How far a face stands above the floor, at most. */
  const heightOf = (face: RoundFace, { low, high }: Stretch): number =>
    Math.max(...[Math.max(low, face.low), Math.min(high, face.high)].map((z) => sense * (face.radiusAt(z) - floor)));
  const standsAbove = (face: RoundFace, stretch: Stretch): boolean => heightOf(face, stretch) > RESOLUTION - TOLERANCE;

  const nearest = stretchesOf(faces, length).flatMap((stretch) => {
    const above = faces.filter((face) => covers(face, stretch) && standsAbove(face, stretch));
    const face = maxBy(above, (each) => -heightOf(each, stretch));
    return face ? [{ face, height: heightOf(face, stretch) + overshootOf(face) }] : [];
  });
  const cutAway = faces.filter(
    (face) => face.placement.class.nature === "subtractive" && covers(face, whole) && !standsAbove(face, whole),
  );
  const missed = maxBy(nearest.length > 0 ? cutAway : faces, (face) => heightOf(face, whole));
  if (missed) {
    const limit = 2 * (floor + sense * (heightOf(missed, whole) - RESOLUTION));
    const message = `Its diameter is ${formatMeasure(2 * floor)}, but must be ${sense > 0 ? "at most" : "at least"} ${formatMeasure(limit)}, to cut into ${missed.owner}.${missed.name}.`;
    throw new Unplaceable("dimension", message, {
      keys: ["params.diameter"],
      limit,
      causes: [featureOf(missed.owner)],
    });
  }
  const height = Math.max(...nearest.map((each) => each.height));
  return { value: 2 * Math.max(RESOLUTION, floor + sense * height), hosts: nearest.map(({ face }) => face.owner) };
}
