// Splitting a cut where it runs through others, which leaves out what it removes a second time (section 6.3.3).
import { belongings, blankOf, freeStanding, isElementary, leavingTheRest, recast } from "@manyview/features";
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
import type { Remedy } from "../detection.ts";
import { bequeathing } from "../intents/inheritance.ts";
import type { Subject } from "../subject.ts";
import { asItShows } from "./relabel.ts";

/** The stretches along an axis in which it alone removes material, from its top down. */
function stretchesOf({ shape, placement: { frame } }: Subject, axis: Axis): [number, number][] {
  const stretches = shape.cells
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
  for (const stretch of stretches) {
    const last = joined.at(-1);
    if (last && stretch[1] > last[0] - RESOLUTION) last[0] = Math.min(last[0], stretch[0]);
    else joined.push(stretch);
  }
  return joined;
}

export function splits(subject: Subject): Remedy[] {
  const { model, entry, placement, shape } = subject;
  const {
    params: { tipAngle, ...flat },
    ...blank
  } = blankOf(placement);
  if (shape.nature === "additive" || entry.instances.length > 1 || !isElementary(blank.family)) return [];
  return AXES.filter((axis) => axis === 2 || Object.keys(flat).length === 0).flatMap((axis) => {
    const stretches = stretchesOf(subject, axis);
    const pieces = stretches.flatMap(([low, high]) => {
      const [bottom, top] = [Math.max(low, blank.bounds.min[axis]), Math.min(high, blank.bounds.max[axis])];
      const bounds = withLevel(withLevel(blank.bounds, { axis, sense: -1 }, bottom), { axis, sense: 1 }, top);
      const pointed = tipAngle !== undefined && bottom === blank.bounds.min[axis];
      return asItShows(subject, { ...blank, bounds, params: { ...flat, ...(pointed && { tipAngle }) } }, [shape]) ?? [];
    });
    const [first, ...rest] = pieces;
    if (!first || rest.length === 0 || pieces.length < stretches.length) return [];
    let count = 1;
    const heirs = rest.map((piece) => {
      while (model.get(`${entry.id}_${++count}`));
      return { id: `${entry.id}_${count}`, placement: piece };
    });
    const edits = new Map([
      ...leavingTheRest(model, new Map([[entry.id, recast(model, entry.stored, placement, first, true)]])),
      ...heirs.map(
        ({ id, placement: piece }) => [id, freeStanding(model, id, piece, belongings(entry.stored, piece))] as const,
      ),
    ]);
    const label = `Split "${entry.id}" into ${pieces.length} features`;
    return [
      {
        label,
        keepsShape: true,
        edits: bequeathing(model, edits, entry.id, [{ id: entry.id, placement: first }, ...heirs]),
      },
    ];
  });
}
