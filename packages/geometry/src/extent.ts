// Shape extents: the regions of space that features occupy.
import type { Primitive } from "./primitive.ts";

/** The points inside all of some primitives and outside all of some others, which are given by index. */
export type Term = { readonly inside: readonly number[]; readonly outside: readonly number[] };

/** The union of its terms. Most extents are one primitive. */
export type Extent = { readonly primitives: readonly Primitive[]; readonly terms: readonly Term[] };

const WHOLE: readonly Term[] = [{ inside: [0], outside: [] }];

export const extentOf = (primitive: Primitive): Extent => ({ primitives: [primitive], terms: WHOLE });

/** Whether an extent holds a point, given which of its primitives do. */
export const holds = ({ terms }: Extent, within: (primitive: number) => boolean): boolean =>
  terms.some(({ inside, outside }) => inside.every(within) && !outside.some(within));
