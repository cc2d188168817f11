import type { CellularModel, Shape } from "@manyview/cellular";
import { boundsAt, type Entry, type Instance } from "@manyview/features";
import { type Bounds, boundsOf, isEmpty, perAxis, sum, tidy } from "@manyview/geometry";
import type { FeatureReport, ViewReport } from "@manyview/part";
import type { View } from "@manyview/views";

const significant = (volume: number): number => Number(volume.toPrecision(8));

/** A shape that is cut out of other solids may be much smaller than they are, so it is measured on its cells. */
function measured(shape: Shape): Bounds | undefined {
  const bounds = boundsOf([...shape.patches()].flatMap(({ outlines }) => outlines.flat()));
  return isEmpty(bounds)
    ? undefined
    : { min: perAxis((axis) => tidy(bounds.min[axis], 3)), max: perAxis((axis) => tidy(bounds.max[axis], 3)) };
}

function instanceReport(view: View, { id, placement }: Instance): FeatureReport {
  const shape = view.shapeOf(id);
  const { min, max } =
    (shape && placement.class === view.strategy.remainder ? measured(shape) : undefined) ?? boundsAt(placement);
  return {
    id,
    class: placement.class.name,
    params: Object.fromEntries(Object.entries(placement.params).map(([name, value]) => [name, tidy(value)])),
    bounds: { min: perAxis((axis) => tidy(min[axis])), max: perAxis((axis) => tidy(max[axis])) },
  };
}

function featureReports(view: View, { id, stored, instances }: Entry): FeatureReport[] {
  const reports =
    instances.length > 0
      ? instances.map((each) => instanceReport(view, each))
      : [{ id, class: String(stored.class ?? ""), params: {} }];
  const { name } = stored;
  return typeof name === "string" ? reports.map((report) => ({ ...report, name })) : reports;
}

export function viewReport(view: View, cellular: CellularModel): ViewReport {
  const unexplained = [...view.shapes].filter(({ id }) => view.placementOf(id)?.class === view.strategy.remainder);
  const explains = (owner: Shape): boolean => owner.nature === "subtractive" && !unexplained.includes(owner);
  const cells = [...new Set(unexplained.flatMap((shape) => shape.cells))].filter(
    (cell) => ![...cell.ownerlist(view.name)].some(explains),
  );
  return {
    volume: significant(cellular.volume(view.name)),
    unexplainedVolume: significant(sum(cells, (cell) => cell.volume)),
    features: [...view.model.entries()].flatMap((entry) => featureReports(view, entry)),
    findings: view.validity.findings(),
    intents: [],
  };
}
