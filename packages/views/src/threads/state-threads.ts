// After a view is written: gives each modelled thread to the feature that it is cut on, and ties its form to that.
import {
  attributesOf,
  Cause,
  calloutFor,
  endPlaneOf,
  extentAt,
  facesAt,
  type Placement,
  storedExtentFrom,
  unattachedFeature,
} from "@manyview/features";
import { dot, type Frame, maxBy, perAxis, roundTo, toLocal, type Vec3 } from "@manyview/geometry";
import { featureOf, type JsonObject, type StoredFeature } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { lengthOn, overlapOf } from "./hosts.ts";
import type { ModelledThread } from "./recognise.ts";
import { threadOfForm } from "./thread-forms.ts";

interface Placed {
  readonly id: string;
  readonly placement: Placement;
}

const instancesIn = (view: View): Placed[] => [...view.model.entries()].flatMap((entry) => entry.instances);

const hostAmong = (instances: readonly Placed[], thread: ModelledThread): Placed | undefined =>
  maxBy(
    instances.filter(({ placement }) => overlapOf(placement, thread) > 0),
    ({ placement }) => overlapOf(placement, thread),
  );

function statementOf(view: View, host: Placement | undefined, thread: ModelledThread): JsonObject {
  const length = lengthOn(host, thread);
  const { unit } = view.model.surroundings();
  return { size: calloutFor(thread), ...(length !== undefined && { depth: roundTo(length / unit, 4) }) };
}

/** Gives a text that is the same for features with the same modelled threads. Only those may form a pattern. */
export function threadLabels(view: View, placements: readonly Placement[]): (host: Placement) => string {
  const threads = placements.flatMap((placement) => threadOfForm(placement) ?? []);
  return (host) =>
    threads
      .filter((thread) => overlapOf(host, thread) > 0)
      .map((thread) => JSON.stringify(statementOf(view, host, thread)))
      .sort()
      .join();
}

function within(outer: Frame, { origin, axes: [x, y, z] }: Frame): Frame {
  const turned = (direction: Vec3): Vec3 => perAxis((axis) => dot(direction, outer.axes[axis]));
  return { origin: toLocal(outer, origin), axes: [turned(x), turned(y), turned(z)] };
}

/** The form in its host's frame, held on the host's axis and attached to its top. It then moves with the host. */
function tiedTo(view: View, form: Placed, host: Placed): StoredFeature | undefined {
  const stored = view.model.get(form.id)?.stored;
  const frame = { ...host.placement.frame, origin: endPlaneOf(host.placement, "top").point };
  if (!stored || !["side", "top"].every((face) => facesAt(host.placement).includes(face))) return undefined;
  const { primitives, terms } = extentAt(form.placement);
  const geometry = storedExtentFrom({
    primitives: primitives.map((each) => ({ ...each, frame: within(frame, each.frame) })),
    terms,
  });
  const ties = {
    attach: { top: `${host.id}.top` },
    constraints: { axis: { type: "coaxial", to: `${host.id}.side` } },
  };
  return unattachedFeature(
    view.model,
    form.id,
    { ...form.placement, frame, geometry },
    { ...attributesOf(stored, form.placement), ...ties },
  );
}

/**
 * `placements` are those that the view was written from. A form keeps its thread itself if it has no host, or if the
 * host has a longer thread.
 */
export function stateThreads(product: ProductModel, view: View, placements: readonly Placement[]): void {
  const keyOf = (placement: Placement): string => product.cellular.keyOf(extentAt(placement));
  const lengthOf = ({ faces: { levels } }: ModelledThread): number => levels[1] - levels[0];
  const forms = placements
    .flatMap((placement) => {
      const thread = threadOfForm(placement);
      if (!thread) return [];
      const key = keyOf(placement);
      const form = instancesIn(view).find(
        (each) => each.placement.class.shape.threadForm && keyOf(each.placement) === key,
      );
      return form ? [{ form, thread }] : [];
    })
    .sort((a, b) => lengthOf(b.thread) - lengthOf(a.thread));
  if (forms.length === 0) return;

  const statements = new Map<string, JsonObject>();
  for (const { form, thread } of forms) {
    const host = hostAmong(
      instancesIn(view).filter(({ id }) => !statements.has(id)),
      thread,
    );
    statements.set((host ?? form).id, statementOf(view, host?.placement, thread));
  }
  for (const [instance, thread] of statements) {
    const stored = view.model.get(featureOf(instance))?.stored;
    // A thread that a person has stated is kept.
    if (stored && !stored.thread) product.write(view, new Map([[stored.id, { ...stored, thread }]]), Cause.none);
  }
  for (const { form, thread } of forms) {
    const host = hostAmong(instancesIn(view), thread);
    const tied = host && tiedTo(view, form, host);
    if (tied) product.write(view, new Map([[featureOf(form.id), tied]]), Cause.none);
  }
}
