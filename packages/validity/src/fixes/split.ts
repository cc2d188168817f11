// Splits a cut where it runs through other cuts, so that nothing is removed twice (section 6.3.3 of Hounsell's thesis).
import {
  attributesOf,
  isElementary,
  isRefined,
  isSingle,
  keepingDependents,
  reclassify,
  unattachedFeature,
  withoutClass,
} from "@manyview/features";
import {
  AXES,
  type Axis,
  CHORD_TOLERANCE,
  parallel,
  RESOLUTION,
  roundTo,
  toLocal,
  withLevel,
} from "@manyview/geometry";
import type { FixCandidate } from "../detection.ts";
import { transferIntents } from "../intents/transfer.ts";
import type { Subject } from "../subject.ts";
import { classifyByVisibleSides } from "./relabel.ts";

/** The intervals along an axis in which only this cut removes material, from its top down. */
function intervalsOf({ shape, placement: { frame } }: Subject, axis: Axis): [number, number][] {
  const intervals = shape.cells
    .filter((cell) => cell.dependsOn(shape))
    .map((cell): [number, number] => {
      const patches = [...cell.patches()];
      const levels = patches.flatMap(({ outlines }) => outlines.flat().map((corner) => toLocal(frame, corner)[axis]));
      const flats = patches.flatMap(({ surface }) =>
        surface.kind === "plane" && parallel(surface.normal, frame.axes[axis])
          ? [toLocal(frame, surface.point)[axis]]
          : [],
      );
      // Where it ends on a curved face it must clear the facets.
      const exact = (level: number, sense: number): number =>
        flats.find((flat) => Math.abs(flat - level) < RESOLUTION) ?? roundTo(level + sense * 2 * CHORD_TOLERANCE, 2);
      return [
        exact(
          levels.reduce((a, b) => Math.min(a, b)),
          -1,
        ),
        exact(
          levels.reduce((a, b) => Math.max(a, b)),
          1,
        ),
      ];
    })
    .sort((a, b) => b[1] - a[1]);
  const joined: [number, number][] = [];
  for (const interval of intervals) {
    const last = joined.at(-1);
    if (last && interval[1] > last[0] - RESOLUTION) last[0] = Math.min(last[0], interval[0]);
    else joined.push(interval);
  }
  return joined;
}

export function splits(subject: Subject): FixCandidate[] {
  const { model, entry, placement, shape } = subject;
  const {
    params: { tipAngle, ...flat },
    ...unclassified
  } = withoutClass(placement);
  if (shape.nature === "additive" || !isSingle(entry) || !isElementary(unclassified.family)) return [];
  // The pieces would each get the draft or the chamfers of the whole.
  if (isRefined(placement)) return [];
  return AXES.filter((axis) => axis === 2 || Object.keys(flat).length === 0).flatMap((axis) => {
    const intervals = intervalsOf(subject, axis);
    const pieces = intervals.flatMap(([low, high]) => {
      const [bottom, top] = [
        Math.max(low, unclassified.bounds.min[axis]),
        Math.min(high, unclassified.bounds.max[axis]),
      ];
      const bounds = withLevel(withLevel(unclassified.bounds, { axis, sense: -1 }, bottom), { axis, sense: 1 }, top);
      const pointed = tipAngle !== undefined && bottom === unclassified.bounds.min[axis];
      return (
        classifyByVisibleSides(
          subject,
          { ...unclassified, bounds, params: { ...flat, ...(pointed && { tipAngle }) } },
          [shape],
        ) ?? []
      );
    });
    const [first, ...rest] = pieces;
    if (!first || rest.length === 0 || pieces.length < intervals.length) return [];
    let count = 1;
    const successors = rest.map((piece) => {
      while (model.get(`${entry.id}_${++count}`));
      return { id: `${entry.id}_${count}`, placement: piece };
    });
    const edits = new Map([
      ...keepingDependents(model, new Map([[entry.id, reclassify(model, entry.stored, placement, first, true)]])),
      ...successors.map(
        ({ id, placement: piece }) =>
          [id, unattachedFeature(model, id, piece, attributesOf(entry.stored, piece))] as const,
      ),
    ]);
    const label = `Split "${entry.id}" into ${pieces.length} features`;
    return [
      {
        label,
        keepsShape: true,
        edits: transferIntents(model, edits, entry.id, [{ id: entry.id, placement: first }, ...successors]),
      },
    ];
  });
}
