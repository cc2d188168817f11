// Fittability (section 3.5.2.2 of Hounsell's thesis): two features with one cross-section that meet end to end are one.
import type { Shape } from "@manyview/cellular";
import {
  isElementary,
  isRefined,
  isSingle,
  keepingDependents,
  type Placement,
  reclassify,
  type UnclassifiedSolid,
  withoutClass,
} from "@manyview/features";
import {
  AXES,
  aligned,
  boundsOf,
  cornersOf,
  parallel,
  sameDirection,
  sameLength,
  TOLERANCE,
  toLocal,
  toWorld,
  unite,
} from "@manyview/geometry";
import { classifyByVisibleSides } from "../fixes/relabel.ts";
import { transferIntents } from "../intents/transfer.ts";
import type { Check } from "../subject.ts";
import { classInWords, titleOf } from "../wording.ts";

/** Two sizes that are both absent are equal too. */
const equal = (a: number | undefined, b: number | undefined): boolean =>
  a === undefined || b === undefined ? a === b : sameLength(a, b);

/** The solid that is exactly the union of the two, if there is one and it differs from both. */
function unionOf(a: Placement, b: Placement): UnclassifiedSolid | undefined {
  const [own, other] = [withoutClass(a), withoutClass(b)];
  const rounded = Object.keys({ ...own.params, ...other.params }).length > 0;
  const alike = ["diameter", "cornerRadius"].every((name) => equal(own.params[name], other.params[name]));
  const areAligned =
    own.family === "box"
      ? aligned(own.frame, other.frame) && (!rounded || parallel(own.frame.axes[2], other.frame.axes[2]))
      : parallel(own.frame.axes[2], other.frame.axes[2]);
  if (own.family !== other.family || !alike || !areAligned) return undefined;
  const theirs = boundsOf(cornersOf(other.bounds).map((corner) => toLocal(own.frame, toWorld(other.frame, corner))));
  const [axis, ...more] = AXES.filter(
    (each) => !equal(own.bounds.min[each], theirs.min[each]) || !equal(own.bounds.max[each], theirs.max[each]),
  );
  if (axis === undefined || more.length > 0 || (rounded && axis !== 2)) return undefined;
  const [lead, trail] = [theirs.max[axis] - own.bounds.max[axis], theirs.min[axis] - own.bounds.min[axis]];
  const touching =
    theirs.min[axis] < own.bounds.max[axis] + TOLERANCE && own.bounds.min[axis] < theirs.max[axis] + TOLERANCE;
  if (!touching || lead * trail <= 0 || equal(lead, 0) || equal(trail, 0)) return undefined;
  // A drill point stays only at the far end.
  const tipAngle =
    lead > 0
      ? own.params.tipAngle
      : sameDirection(own.frame.axes[2], other.frame.axes[2])
        ? other.params.tipAngle
        : undefined;
  if (tipAngle === undefined && (own.params.tipAngle ?? other.params.tipAngle) !== undefined) return undefined;
  return { ...own, bounds: unite([own.bounds, theirs]), params: { ...own.params, ...(tipAngle && { tipAngle }) } };
}

const isPlain = (placement: Placement): boolean =>
  !placement.class.body && isElementary(placement.class.shape.family) && !isRefined(placement);

export const mergeable: Check = (subject) => {
  const { shape, placement, entry, model } = subject;
  if (!isPlain(placement) || !isSingle(entry)) return undefined;
  return shape.overlappingSet(shape.nature).flatMap((other: Shape) => {
    const otherEntry = model.get(other.id);
    const theirs = otherEntry?.instances[0]?.placement;
    const union =
      otherEntry && theirs && otherEntry.order > entry.order && isPlain(theirs)
        ? unionOf(placement, theirs)
        : undefined;
    const merged = union && classifyByVisibleSides(subject, union, [shape, other]);
    if (!merged) return [];
    const fixCandidates = () => {
      const edits = keepingDependents(
        model,
        new Map([
          [entry.id, reclassify(model, entry.stored, placement, merged, true)],
          [other.id, null],
        ]),
      );
      return [
        [
          {
            label: `Merge "${other.id}" into "${entry.id}"`,
            keepsShape: true,
            edits: transferIntents(model, edits, other.id, [{ id: entry.id, placement: merged }]),
          },
        ],
      ];
    };
    const message = `${titleOf(subject)} and "${other.id}" could be merged into one ${classInWords(merged.class.name)}.`;
    return [{ kind: "mergeable", key: other.id, features: [shape.id, other.id], message, fixCandidates }];
  });
};
