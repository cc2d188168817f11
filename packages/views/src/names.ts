// A feature without a name of its own goes by that of its counterpart. Nothing is stored, so a rename shows at once.
import type { Shape } from "@manyview/cellular";
import type { Entry } from "@manyview/features";
import { areaOf, groupBy, sum } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { Counterparts } from "./counterparts.ts";
import type { View } from "./view.ts";

const ownName = (entry: Entry | undefined): string | undefined =>
  typeof entry?.stored.name === "string" && entry.stored.name !== "" ? entry.stored.name : undefined;

/** A feature that makes this share of another's surface stands for it. Of two that make half each, neither does. */
const MAJORITY = 0.51;

/** The area of the part's surface that some shapes make together with any of some others. */
function sharedArea(own: readonly Shape[], others: ReadonlySet<Shape>): number {
  const shared = own
    .flatMap((shape) => [...shape.patches()].filter((patch) => patch.onBoundary(shape.view)))
    .filter(({ boundingElements }) => boundingElements.some(({ shape }) => others.has(shape)));
  return sum(shared, ({ outlines }) => sum(outlines, areaOf));
}

/** The name of the counterpart that makes most of the surface which these shapes share with one other view. */
function nameAmong(
  own: readonly Shape[],
  others: readonly Shape[],
  nameAt: (shape: Shape) => string | undefined,
): string | undefined {
  const byName = [...groupBy(others, nameAt)];
  if (byName.length < 2) return byName[0]?.[0];
  const whole = sharedArea(own, new Set(others));
  return byName.find(([name, shapes]) => name && sharedArea(own, new Set(shapes)) > MAJORITY * whole)?.[0];
}

/** The name by which a feature is listed. A body touches nearly every feature, so it neither gives nor takes a name. */
export function nameOf(view: View, entry: Entry, counterparts: Counterparts): string | undefined {
  if (ownName(entry) !== undefined || view.bodies.has(entry.id)) return ownName(entry);
  const own = entry.instances.flatMap(({ id }) => view.shapeOf(id) ?? []);
  const others = [...new Set(own.flatMap((shape) => [...(counterparts.get(shape) ?? [])]))];
  for (const [name, { model, bodies }] of view.views) {
    const inView = others.filter((shape) => shape.view === name && !bodies.has(featureOf(shape.id)));
    const taken = nameAmong(own, inView, ({ id }) => ownName(model.get(featureOf(id))));
    if (taken !== undefined) return taken;
  }
  return undefined;
}
