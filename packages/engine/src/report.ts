import type { CellularModel, Patch, Shape } from "@manyview/cellular";
import { boundsAt, type Entry, type Instance } from "@manyview/features";
import { type Bounds, boundsOf, groupBy, isEmpty, perAxis, sum, tidy } from "@manyview/geometry";
import type { CellReport, Conflict, FeatureReport, ViewReport } from "@manyview/part";
import type { Counterparts, ProductModel, View } from "@manyview/views";

const significant = (volume: number): number => Number(volume.toPrecision(8));

function measured(patches: Iterable<Patch>): Bounds | undefined {
  const bounds = boundsOf([...patches].flatMap(({ outlines }) => outlines.flat()));
  return isEmpty(bounds)
    ? undefined
    : { min: perAxis((axis) => tidy(bounds.min[axis], 3)), max: perAxis((axis) => tidy(bounds.max[axis], 3)) };
}

function instanceReport(view: View, { id, placement }: Instance, counterparts: Counterparts): FeatureReport {
  const shape = view.shapeOf(id);
  const others = groupBy((shape && counterparts.get(shape)) ?? [], (other) => other.view);
  // A shape that is cut out of other solids may be much smaller than they are, so it is measured on its cells.
  const { min, max } =
    (shape && placement.class === view.strategy.remainder ? measured(shape.patches()) : undefined) ??
    boundsAt(placement);
  return {
    id,
    class: placement.class.name,
    params: Object.fromEntries(Object.entries(placement.params).map(([name, value]) => [name, tidy(value)])),
    bounds: { min: perAxis((axis) => tidy(min[axis])), max: perAxis((axis) => tidy(max[axis])) },
    counterparts: Object.fromEntries(
      [...others].map(([name, shapes]) => [name, shapes.map((other) => other.id).sort()]),
    ),
  };
}

function featureReports(view: View, { id, stored, instances }: Entry, counterparts: Counterparts): FeatureReport[] {
  const reports =
    instances.length > 0
      ? instances.map((each) => instanceReport(view, each, counterparts))
      : [{ id, class: String(stored.class ?? ""), params: {} }];
  const { name } = stored;
  return typeof name === "string" ? reports.map((report) => ({ ...report, name })) : reports;
}

export function viewReport(view: View, cellular: CellularModel, counterparts: Counterparts): ViewReport {
  const unexplained = [...view.shapes].filter(({ id }) => view.placementOf(id)?.class === view.strategy.remainder);
  const explains = (owner: Shape): boolean => owner.nature === "subtractive" && !unexplained.includes(owner);
  const cells = [...new Set(unexplained.flatMap((shape) => shape.cells))].filter(
    (cell) => ![...cell.ownerlist(view.name)].some(explains),
  );
  return {
    volume: significant(cellular.volume(view.name)),
    unexplainedVolume: significant(sum(cells, (cell) => cell.volume)),
    features: [...view.model.entries()].flatMap((entry) => featureReports(view, entry, counterparts)),
    findings: view.validity.findings(),
    intents: [],
  };
}

/** The inconsistent cells at a conflict's features; or, where the views agree meanwhile, those features' own cells. */
export function cellsConcerned({ sides }: Conflict, { cellular, views }: ProductModel): CellReport[] {
  const shapes = sides.flatMap(({ view: name, features }) => {
    const view = views.get(name);
    const instances = features.flatMap((id) => [id, ...(view?.model.get(id)?.instances.map((each) => each.id) ?? [])]);
    return instances.flatMap((id) => view?.shapeOf(id) ?? []);
  });
  const own = new Set(shapes.flatMap((shape) => shape.cells));
  const disputed = cellular.inconsistentCells.filter((cell) => own.has(cell));
  return [...(disputed.length > 0 ? disputed : own)]
    .flatMap((cell) => {
      const bounds = measured(cell.patches());
      return bounds ? [{ volume: significant(cell.volume), bounds }] : [];
    })
    .sort((a, b) => b.volume - a.volume);
}
