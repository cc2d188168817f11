// The shop's findings, shown in the other views on the features that are linked to the ones they concern.
import {
  type FeatureReport,
  type Finding,
  type Fix,
  featureOf,
  isObject,
  isShopKind,
  type ViewReport,
} from "@manyview/part";

/** A fix that only sets sizes is offered on the linked feature, where that has the same sizes. */
function onCounterpart(fix: Fix, from: FeatureReport, to: FeatureReport, view: string): Fix[] {
  const [operation, ...more] = fix.ops;
  if (operation?.op !== "set" || more.length > 0) return [];
  const { op, view: _, feature, params, ...rest } = operation;
  const alike = isObject(params) && Object.keys(params).every((name) => to.params[name] === from.params[name]);
  if (!alike || Object.keys(rest).length > 0 || feature !== featureOf(from.id)) return [];
  return [
    {
      ...fix,
      label: fix.label.replace(`"${feature}"`, `"${featureOf(to.id)}"`),
      ops: [{ op, view, feature: featureOf(to.id), params }],
    },
  ];
}

export function withLinkedFindings(views: Readonly<Record<string, ViewReport>>): Record<string, ViewReport> {
  const features = new Map(
    Object.entries(views).map(([name, view]) => [name, new Map(view.features.map((each) => [each.id, each]))]),
  );
  const shownIn = (target: string): Finding[] =>
    Object.entries(views).flatMap(([source, { findings }]) =>
      findings
        .filter(({ kind }) => source !== target && isShopKind(kind))
        .flatMap((finding): Finding[] => {
          const own = finding.features.flatMap((id) => features.get(source)?.get(id) ?? []);
          const linked = own.map(({ counterparts }) => counterparts?.[target] ?? []);
          const [[first], [counterpartIds = []]] = [own, linked];
          const counterpart =
            counterpartIds.length === 1 ? features.get(target)?.get(counterpartIds[0] ?? "") : undefined;
          if (!first || counterpartIds.length === 0) return [];
          const ids = [...new Set(linked.flat())];
          const fixes = counterpart
            ? finding.fixes.flatMap((fix) => onCounterpart(fix, first, counterpart, target))
            : [];
          // If the finding is forbidden, it makes only its own view invalid.
          return [
            {
              ...finding,
              severity: "warning",
              view: source,
              features: ids,
              highlight: ids.map((feature) => ({ feature })),
              fixes,
            },
          ];
        }),
    );
  const informative = ({ severity }: Finding): number => Number(severity === "info");
  return Object.fromEntries(
    Object.entries(views).map(([name, view]) => [
      name,
      { ...view, findings: [...view.findings, ...shownIn(name)].sort((a, b) => informative(a) - informative(b)) },
    ]),
  );
}
