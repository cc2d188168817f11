// The setup sheet of a view that starts from stock.

import type { Cell } from "@manyview/cellular";
import { cornersAt, localBoundsOf, openFaces, threadSideOf } from "@manyview/features";
import {
  directionInWords,
  dot,
  groupBy,
  item,
  roundTo,
  sameDirection,
  sum,
  type Vec3,
  volumeOf,
} from "@manyview/geometry";
import { featureOf, InputError, isShopKind, type Plan, type PlannedFeature } from "@manyview/part";
import { type Approach, isAbsorbed, type Limits, type PlacedInstance, placedIn, tappedIn } from "@manyview/validity";
import { type Counterparts, counterpartsIn, nameOf, type ProductModel, type View } from "@manyview/views";
import type { Cut } from "./cut.ts";
import { reaches, setupsOf } from "./setups.ts";
import { formsOn, isListedAsThread } from "./thread-forms.ts";
import { outsideThreadsOf, plannedThread } from "./threads.ts";
import { assignedTool, LARGEST_END_MILL, suggestedTools } from "./tools.ts";

const rounded = (params: Readonly<Record<string, number>>): Record<string, number> =>
  Object.fromEntries(Object.entries(params).map(([name, value]) => [name, roundTo(value, 4)]));

/** The cuts that lie beyond a cut's top, or that have taken its top away. */
function hostsOf({ shape, placement }: PlacedInstance): string[] {
  const entered = openFaces(placement).includes("top")
    ? [...shape.patches()].filter((patch) => patch.elementOf(shape)?.name === "top")
    : [];
  const cuts = entered
    .flatMap(({ beyond }) => beyond.owners)
    .filter((owner) => owner.view === shape.view && owner.nature === "subtractive");
  return [...new Set(cuts.map(({ id }) => id))];
}

function cutOf(view: View, own: PlacedInstance, limits: Limits): Cut[] {
  const entry = view.model.get(featureOf(own.id));
  const measurements = view.validity.shop.measurementsOf(own, limits);
  const [best, ...others] = measurements?.approaches ?? [];
  const most = own.placement.class.shape.drilled ? limits.holeDepth : limits.pocketDepth;
  // Another approach must not leave a sharper corner than the best one, or need a longer tool than the shop has.
  const acceptable = ({ depth, width = Infinity, corner }: Approach): boolean =>
    best !== undefined &&
    depth <= Math.max(best.depth, most * Math.min(width, LARGEST_END_MILL)) &&
    (corner?.radius ?? Infinity) >= (best.corner?.radius ?? Infinity);
  return entry
    ? [
        {
          ...own,
          entry,
          measurements,
          approaches: best ? [best, ...others.filter(acceptable)] : [],
          hosts: hostsOf(own),
        },
      ]
    : [];
}

/** From the top down, so that a cut comes after those that it is nested in. At one level, holes come last. */
function inOrder(cuts: readonly Cut[], direction: Vec3): Cut[] {
  const keyOf = ({ placement }: Cut): number[] => [
    -roundTo(Math.max(...cornersAt(placement).map((corner) => dot(corner, direction))), 1),
    Number(!!placement.class.shape.drilled) +
      2 * Number(placement.class.shape.source === "edge" || placement.class.shape.placedOn === "bore"),
    -volumeOf(localBoundsOf(placement)),
  ];
  const keyed = cuts.map((cut) => ({ cut, key: keyOf(cut) }));
  return keyed
    .sort((a, b) => a.key.reduce((order, value, index) => order || value - item(b.key, index), 0))
    .map(({ cut }) => cut);
}

class Sheet {
  readonly #view: View;
  readonly #limits: Limits;
  readonly #removed = new Set<Cell>();
  readonly #flags: Map<string, { message: string }[]>;
  readonly #counterparts: Counterparts;

  constructor(counterparts: Counterparts, view: View, limits: Limits) {
    this.#view = view;
    this.#limits = limits;
    const shown = view.validity.findings().filter(({ kind, severity }) => isShopKind(kind) || severity === "error");
    this.#flags = groupBy(shown, ({ features }) => features[0] ?? "");
    this.#counterparts = counterparts;
  }

  /** Each call goes on from the last: it counts only the material that is still there. */
  lines(cuts: readonly Cut[], direction?: Vec3): PlannedFeature[] {
    return [...groupBy(direction ? inOrder(cuts, direction) : cuts, ({ entry }) => entry.id)].map(
      ([feature, instances]) => {
        const cut = item(instances, 0);
        const [name, note] = [nameOf(this.#view, cut.entry, this.#counterparts), cut.entry.declaration?.feature.note];
        const toward = direction ?? cut.placement.frame.axes[2];
        const approach = cut.measurements?.approaches.find((each) => sameDirection(each.direction, toward)) ??
          cut.measurements?.sizes ?? { depth: 0 };
        const tapped = threadSideOf(cut.placement.class) === "inside" ? tappedIn(this.#view, cut.shape) : undefined;
        const [suggested, ...furtherTools] = suggestedTools(cut, approach, toward, tapped, this.#limits);
        const assigned = assignedTool(this.#view.model, cut, suggested);
        const blocked = (each: Cut): boolean =>
          !!direction && !reaches(direction, { ...each, approaches: each.measurements?.approaches ?? [] });
        const flags = [
          ...instances.flatMap(({ id }) => this.#flags.get(id) ?? []).map(({ message }) => message),
          ...instances
            .filter(blocked)
            .map(
              ({ id }) =>
                `"${id}" cannot be reached from ${directionInWords(toward)}, which is the direction of its setup.`,
            ),
          ...(cut.measurements || tapped ? [] : ["This shape matches no feature class."]),
        ];
        return {
          feature,
          instances: instances.map(({ id }) => id).sort((a, b) => a.localeCompare(b, "en", { numeric: true })),
          class: cut.placement.class.name,
          ...(name !== undefined && { name }),
          ...(note !== undefined && { note }),
          params: rounded(cut.placement.params),
          volume: roundTo(
            sum(instances, (each) => this.#remove(each)),
            2,
          ),
          tool: assigned ?? suggested,
          assigned: !!assigned,
          furtherTools,
          ...(tapped && { thread: plannedThread(tapped) }),
          flags,
        };
      },
    );
  }

  #remove({ shape, placement }: Cut): number {
    const { name } = this.#view;
    const forms = placement.class.shape.drilled ? formsOn(this.#view, shape) : [];
    const fresh = [...new Set([shape, ...forms].flatMap(({ cells }) => cells))].filter(
      (cell) =>
        !this.#removed.has(cell) &&
        !cell.isMaterial(name) &&
        cell.owners.some(({ view, nature }) => view === name && nature === "additive"),
    );
    for (const cell of fresh) this.#removed.add(cell);
    return sum(fresh, ({ volume }) => volume);
  }
}

/** Throws an InputError if the view has no stock. */
export function planOf(product: ProductModel, view: View, part: string): Plan {
  const [stock] = [...view.bodies].flatMap((id) => placedIn(view, id)).filter(({ placement }) => placement.class.raw);
  const limits = view.validity.shop.limits();
  if (!stock || !limits) throw new InputError(`The ${view.name} view has no stock, so there is nothing to plan.`);
  const counterparts = counterpartsIn(product);
  const cuts = [...view.shapes]
    .filter(
      (shape) => shape.nature === "subtractive" && !isAbsorbed(shape) && !isListedAsThread(counterparts, view, shape),
    )
    .flatMap(({ id }) => placedIn(view, id))
    .flatMap((each) => cutOf(view, each, limits));
  const sheet = new Sheet(counterparts, view, limits);
  const groups = setupsOf(cuts);
  const setups = groups.map(({ name, direction, cuts: own }) => {
    const features = sheet.lines(own, direction);
    return {
      name,
      direction: [roundTo(direction[0]), roundTo(direction[1]), roundTo(direction[2])] as const,
      volume: roundTo(
        sum(features, ({ volume }) => volume),
        2,
      ),
      features,
    };
  });
  const planned = new Set(groups.flatMap((setup) => setup.cuts));
  const outsideThreads = outsideThreadsOf(product, counterparts, view, setups);
  return {
    part,
    view: view.name,
    profile: limits.profile,
    limits: Object.fromEntries(Object.entries(limits).filter(([, value]) => typeof value === "number")),
    stock: {
      class: stock.placement.class.name,
      params: rounded(stock.placement.params),
      volume: roundTo(
        sum(stock.shape.cells, ({ volume }) => volume),
        2,
      ),
    },
    setups,
    unplanned: sheet.lines(cuts.filter((cut) => !planned.has(cut))),
    ...(outsideThreads.length > 0 && { outsideThreads }),
  };
}
