// The threads on the setup sheet. A thread is not in the geometry, so it comes from whichever view states it.
import type { Shape } from "@manyview/cellular";
import { datumOf, Solver, type Thread, threadOf } from "@manyview/features";
import { coincide, groupBy, item, roundTo } from "@manyview/geometry";
import { featureOf, type OutsideThread, type PlannedThread, type Setup } from "@manyview/part";
import { hasCrestOf, isAbsorbed, isThreadForm, threadFormsOn } from "@manyview/validity";
import type { Counterparts, ProductModel, View } from "@manyview/views";
import type { Cut } from "./cut.ts";

function threadAt(product: ProductModel, { view, id }: Shape): Thread | undefined {
  const model = product.views.get(view)?.model;
  const declaration = model?.get(featureOf(id))?.declaration;
  return model && declaration?.feature.thread && threadOf(new Solver(declaration, model.surroundings()));
}

export const plannedThread = ({ callout, sizes, depth }: Thread): PlannedThread => ({
  callout,
  ...(sizes && { majorDiameter: sizes.majorDiameter, pitch: roundTo(sizes.pitch, 4) }),
  ...(depth !== undefined && { depth: roundTo(depth, 3) }),
});

/** The thread to tap in a hole: its own, or that of its counterpart in another view. */
export function tappedIn(product: ProductModel, counterparts: Counterparts, hole: Shape): Thread | undefined {
  const thread = [hole, ...(counterparts.get(hole) ?? [])]
    .map((shape) => threadAt(product, shape))
    .find((each) => each?.side === "inside");
  return thread?.fit === "tapped" ? thread : undefined;
}

/** The hole of a modelled thread has the diameter of the crest. It is drilled with the tap drill all the same. */
export function asDrilled(view: View, cut: Cut, tapped: Thread | undefined): Cut {
  if (!tapped?.sizes || threadFormsOn(view.model, cut.shape).length === 0) return cut;
  const { placement } = cut;
  return { ...cut, placement: { ...placement, params: { ...placement.params, diameter: tapped.sizes.tapDrill } } };
}

/** The feature of its own view that states a form's thread: the form itself, or what it is cut on. */
function holderOf(product: ProductModel, form: Shape): Shape | undefined {
  const model = product.views.get(form.view)?.model;
  if (!model || !isThreadForm(model, form)) return undefined;
  const hosts = form.overlappingSet().filter((host) => !isThreadForm(model, host) && hasCrestOf(host, form));
  return [form, ...hosts].find((shape) => threadAt(product, shape));
}

/** Whether a shape is a thread form that needs no line of its own: its hole has the tap, or it is an outside thread. */
export function isListedAsThread(product: ProductModel, counterparts: Counterparts, view: View, form: Shape): boolean {
  const side = view.placementOf(form.id)?.class.shape.threadForm;
  if (side === "outside") return [form, ...(counterparts.get(form) ?? [])].some((each) => holderOf(product, each));
  return (
    side === "inside" &&
    !threadAt(product, form) &&
    form
      .overlappingSet()
      .some(
        (host) =>
          view.placementOf(host.id)?.class.shape.drilled &&
          hasCrestOf(host, form) &&
          tappedIn(product, counterparts, host),
      )
  );
}

/** The shapes of the planned view that make the round face on which an outside thread lies. */
function makersOf(product: ProductModel, counterparts: Counterparts, view: View, threaded: Shape): Shape[] {
  if (threaded.view === view.name)
    return isThreadForm(view.model, threaded)
      ? threaded.overlappingSet().filter((shape) => hasCrestOf(shape, threaded))
      : [threaded];
  const placement = product.views.get(threaded.view)?.placementOf(threaded.id);
  const round = placement && datumOf(placement, "side");
  return [...(counterparts.get(threaded) ?? [])].filter(
    (shape) => shape.view === view.name && shape.elements.some(({ surface }) => round && coincide(surface, round)),
  );
}

/** Whether another view's thread is a modelled one that the planned view lists already. */
function hasFormIn(product: ProductModel, counterparts: Counterparts, view: View, threaded: Shape): boolean {
  const own = product.views.get(threaded.view);
  const forms = !own ? [] : isThreadForm(own.model, threaded) ? [threaded] : threadFormsOn(own.model, threaded);
  return forms
    .flatMap((form) => [...(counterparts.get(form) ?? [])])
    .some((other) => other.view === view.name && holderOf(product, other));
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
      const thread = threadAt(product, shape);
      if (thread?.side !== "outside" || isAbsorbed(shape)) return [];
      const makers = makersOf(product, counterparts, view, shape);
      const statedHere = (maker: Shape): boolean => threadAt(product, maker)?.callout === thread.callout;
      if (shape.view !== view.name && makers.some(statedHere)) return [];
      if (shape.view !== view.name && hasFormIn(product, counterparts, view, shape)) return [];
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
