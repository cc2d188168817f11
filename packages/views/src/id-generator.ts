import { cornerSection } from "./corner-cut.ts";

import type { Identified } from "./identify/named-blend.ts";

/** A cut that takes the corner off an edge is named for what it is about to become. */
function stemOf(placement: Identified): string {
  const { class: cls } = placement;
  if (cls.body && !cls.raw) return "base";
  const corner = cornerSection(placement);
  if (corner) return corner.wall.centre ? "fillet" : "chamfer";
  return (placement.blend?.class ?? cls).name.replace(/.*_/, "");
}

/** Gives `hole_1`, `hole_2` and so on, and never one that is taken. */
export class IdGenerator {
  readonly #counts = new Map<string, number>();

  next(placement: Identified, taken: (id: string) => boolean): string {
    const stem = stemOf(placement);
    if (placement.class.body && !taken(stem)) return stem;
    let count = (this.#counts.get(stem) ?? 0) + 1;
    while (taken(`${stem}_${count}`)) count++;
    this.#counts.set(stem, count);
    return `${stem}_${count}`;
  }
}
