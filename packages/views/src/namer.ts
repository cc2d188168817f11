import type { Placement } from "@manyview/features";
import { blendSection } from "./blend.ts";

/** Gives `hole_1`, `hole_2` and so on, and never one that is taken. */
export class Namer {
  readonly #counts = new Map<string, number>();

  next(placement: Placement, taken: (id: string) => boolean): string {
    const { class: cls } = placement;
    const stem = cls.body && !cls.raw ? "base" : (blendSection(placement)?.type ?? cls.name.replace(/.*_/, ""));
    if (cls.body && !taken(stem)) return stem;
    let count = (this.#counts.get(stem) ?? 0) + 1;
    while (taken(`${stem}_${count}`)) count++;
    this.#counts.set(stem, count);
    return `${stem}_${count}`;
  }
}
