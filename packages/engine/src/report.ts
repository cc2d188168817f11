import type { Cell, Patch, Shape } from "@manyview/cellular";
import { boundsAt, type Entry, type Instance, type Placement, Solver, threadOf } from "@manyview/features";
import {
  type Bounds,
  boundsOf,
  type Extent,
  groupBy,
  isEmpty,
  perAxis,
  RESOLUTION,
  roundTo,
  sum,
} from "@manyview/geometry";
import {
  asText,
  type CellReport,
  type Conflict,
  type FeatureReport,
  type Finding,
  featureOf,
  type ViewReport,
} from "@manyview/part";
import { isAbsorbed, placedIn, withoutOddDrills } from "@manyview/validity";
import { type Counterparts, dryRun, nameOf, type ProductModel, type View } from "@manyview/views";

export const significant = (volume: number): number => Number(volume.toPrecision(8));

function measured(patches: Iterable<Patch>): Bounds | undefined {
  const bounds = boundsOf([...patches].flatMap(({ outlines }) => outlines.flat()));
  return isEmpty(bounds)
    ? undefined
    : { min: perAxis((axis) => roundTo(bounds.min[axis], 3)), max: perAxis((axis) => roundTo(bounds.max[axis], 3)) };
}

/** Islands and floor radii leave a shape's bounds as they are, and so does a blend whose pieces are not trimmed. */
function isCutOut({ primitives, terms }: Extent, { class: cls, roundEnds }: Placement): boolean {
  if (primitives.length === 1) return false;
  if (cls.shape.source === "edge") return terms.some(({ inside, outside }) => inside.length + outside.length > 1);
  return cls.shape.source === "shape" || roundEnds !== undefined;
}

function instanceReport(view: View, { id, placement }: Instance, counterparts: Counterparts): FeatureReport {
  const shape = view.shapeOf(id);
  const others = groupBy((shape && counterparts.get(shape)) ?? [], (other) => other.view);
  // A shape that is cut out of other solids may be much smaller than they are, so it is measured on its cells.
  const { min, max } =
    (shape && isCutOut(shape.extent, placement) ? measured(shape.patches()) : undefined) ?? boundsAt(placement);
  return {
    id,
    class: placement.class.name,
    params: Object.fromEntries(Object.entries(placement.params).map(([name, value]) => [name, roundTo(value)])),
    ...(shape && isAbsorbed(shape) && { dormant: true }),
    bounds: { min: perAxis((axis) => roundTo(min[axis])), max: perAxis((axis) => roundTo(max[axis])) },
    counterparts: Object.fromEntries(
      [...others].map(([name, shapes]) => [name, shapes.map((other) => other.id).sort()]),
    ),
  };
}

function featureReports(view: View, entry: Entry, counterparts: Counterparts): FeatureReport[] {
  const { id, stored, instances } = entry;
  const name = nameOf(view, entry, counterparts);
  const named = name !== undefined && { name };
  if (!instances[0]) return [{ id, class: asText(stored.class), params: {}, ...named }];
  const thread = threadReport(view, entry);
  return instances.map((each) => ({
    ...instanceReport(view, each, counterparts),
    ...named,
    ...thread,
  }));
}

/** The most cells that a report lists for one finding or conflict. */
const MAX_CELLS = 50;

function cellReports(cells: Iterable<Cell>): CellReport[] {
  const largest = [...cells].sort((a, b) => b.volume - a.volume).slice(0, MAX_CELLS);
  return largest.flatMap((cell) => {
    const bounds = measured(cell.patches());
    return bounds ? [{ volume: significant(cell.volume), bounds }] : [];
  });
}

function findingsOf(view: View, product: ProductModel): Finding[] {
  return withoutOddDrills(view.validity.findings()).map((finding, rank) => {
    const { kind, severity, features, message, faces = [] } = finding;
    const highlight = features.flatMap((feature, index) =>
      index === 0 && faces.length > 0 ? faces.map((face) => ({ feature, face })) : [{ feature }],
    );
    const fixes = view.validity.fixesFor(finding, rank, (each) => dryRun(product, view, each, rank));
    return {
      kind,
      severity,
      features: [...features],
      message,
      highlight,
      cells: cellReports(finding.cells?.() ?? []),
      fixes,
      ...finding.measure,
    };
  });
}

function threadReport(view: View, { declaration }: Entry): Pick<FeatureReport, "thread" | "unknownThread"> {
  const thread = declaration?.feature.thread && threadOf(new Solver(declaration, view.model.surroundings()));
  if (!thread) return {};
  const { sizes, wrongSide: _, ...callout } = thread;
  return sizes ? { thread: { ...sizes, ...callout } } : { unknownThread: callout };
}

export function viewReport(view: View, product: ProductModel, counterparts: Counterparts): ViewReport {
  const { cellular } = product;
  const unexplained = [...view.shapes].filter(({ id }) => view.placementOf(id)?.class === view.strategy.remainder);
  const explains = (owner: Shape): boolean => owner.nature === "subtractive" && !unexplained.includes(owner);
  const cells = [...new Set(unexplained.flatMap((shape) => shape.cells))].filter(
    (cell) => ![...cell.ownerlist(view.name)].some(explains),
  );
  return {
    volume: significant(cellular.volume(view.name)),
    // A sliver's volume can be zero when it is measured to the true surfaces. It is still unexplained.
    unexplainedVolume: significant(sum(cells, ({ volume }) => Math.max(volume, RESOLUTION ** 3))),
    features: [...view.model.entries()].flatMap((entry) => featureReports(view, entry, counterparts)),
    findings: findingsOf(view, product),
    intents: view.validity.intents.report(),
    interactions: view.validity.neighbours.among([...view.shapes].flatMap(({ id }) => placedIn(view, id))),
  };
}

/** The inconsistent cells at a conflict's features; or, where the views agree meanwhile, those features' own cells. */
export function cellsConcerned({ sides }: Conflict, { cellular, views }: ProductModel): CellReport[] {
  const shapes = sides.flatMap(({ view: name, features }) => {
    const view = views.get(name);
    // The features that depend on a feature in conflict wait with it.
    const held = view?.model.dependencySet(features.map(featureOf)).sorted ?? [];
    const instances = held.flatMap((id) => view?.model.get(id)?.instances.map((each) => each.id) ?? []);
    return instances.flatMap((id) => view?.shapeOf(id) ?? []);
  });
  const own = new Set(shapes.flatMap((shape) => shape.cells));
  const disputed = cellular.inconsistentCells.filter((cell) => own.has(cell));
  return cellReports(disputed.length > 0 ? disputed : own);
}
