// The threads on the setup sheet. A thread is not in the geometry, so it comes from whichever view states it.
import type { Shape } from "@manyview/cellular";
import { datumOf, type Thread } from "@manyview/features";
import { coincide, groupBy, item, roundTo } from "@manyview/geometry";
import { featureOf, type OutsideThread, type PlannedThread, type Setup } from "@manyview/part";
import { isAbsorbed, threadAt } from "@manyview/validity";
import type { Counterparts, ProductModel, View } from "@manyview/views";
import { hasFormIn, hostsOfForm } from "./thread-forms.ts";

export const plannedThread = ({ callout, sizes, depth }: Thread): PlannedThread => ({
  callout,
  ...(sizes && { majorDiameter: sizes.majorDiameter, pitch: roundTo(sizes.pitch, 4) }),
  ...(depth !== undefined && { depth: roundTo(depth, 3) }),
});

/** The shapes of the planned view that make the round face on which an outside thread lies. */
function makersOf(product: ProductModel, counterparts: Counterparts, view: View, threaded: Shape): Shape[] {
  if (threaded.view === view.name) return hostsOfForm(view, threaded) ?? [threaded];
  const placement = product.views.get(threaded.view)?.placementOf(threaded.id);
  const round = placement && datumOf(placement, "side");
  return [...(counterparts.get(threaded) ?? [])].filter(
    (shape) => shape.view === view.name && shape.elements.some(({ surface }) => round && coincide(surface, round)),
  );
}

/** An outside thread is listed by itself, because no one cut need make its diameter: that may be the bar's own. */
export function outsideThreadsOf(
  product: ProductModel,
  counterparts: Counterparts,
  view: View,
  setups: readonly Setup[],
): OutsideThread[] {
  const threaded = [...product.views.values()].flatMap(({ shapes }) =>
    [...shapes].flatMap((shape) => {
      const thread = threadAt(view, shape);
      if (thread?.side !== "outside" || isAbsorbed(shape)) return [];
      const makers = makersOf(product, counterparts, view, shape);
      const statedHere = (maker: Shape): boolean => threadAt(view, maker)?.callout === thread.callout;
      if (shape.view !== view.name && (makers.some(statedHere) || hasFormIn(counterparts, view, shape))) return [];
      const setup = setups.findLast(({ features }) =>
        features.some(({ instances }) => makers.some(({ id }) => instances.includes(id))),
      );
      return [{ shape, thread, setup: setup?.name }];
    }),
  );
  const lines = groupBy(threaded, ({ shape, setup }) => JSON.stringify([shape.view, featureOf(shape.id), setup]));
  return [...lines.values()].map((same) => {
    const { shape, thread, setup } = item(same, 0);
    return {
      view: shape.view,
      feature: featureOf(shape.id),
      instances: same.map((each) => each.shape.id).sort((a, b) => a.localeCompare(b, "en", { numeric: true })),
      ...plannedThread(thread),
      ...(setup !== undefined && { setup }),
    };
  });
}
