// The report as text for a person.
import type {
  Conflict,
  FeatureChange,
  FeatureReport,
  Finding,
  Picked,
  Plan,
  PlannedFeature,
  Report,
  ViewReport,
} from "@manyview/part";

const number = (value: number, decimals = 4): string => String(Number(value.toFixed(decimals)));
const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** Replaces control characters, which a terminal would run as commands. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

function featureLines(features: readonly FeatureReport[]): string[] {
  const widest = (cell: (feature: FeatureReport) => string): number =>
    features.reduce((width, each) => Math.max(width, cell(each).length), 0);
  const [ids, classes] = [widest(({ id }) => id), widest((feature) => feature.class)];
  return features.map(({ id, class: cls, params, bounds }) => {
    const sizes = Object.entries(params)
      .filter(([, value]) => value !== 0)
      .map(([name, value]) => `${name} ${number(value)}`);
    return `  ${id.padEnd(ids)}  ${cls.padEnd(classes)}  ${bounds ? sizes.join(", ") : "(not placed)"}`.trimEnd();
  });
}

const findingLines = ({ severity, kind, message, fixes, view }: Finding): string[] => [
  `  ${severity} (${kind}${view ? `, in ${view}` : ""}): ${message}`,
  ...fixes.map(({ label }) => `    fix: ${label}`),
];

function viewLines(name: string, { volume, unexplainedVolume, features, findings, intents }: ViewReport): string[] {
  const unexplained =
    unexplainedVolume > 0
      ? `; ${number(unexplainedVolume, 1)} mm³ of the removed material matches no feature class`
      : "";
  return [
    `${name}: ${count(features.length, "feature")}, ${number(volume, 1)} mm³${unexplained}`,
    ...featureLines(features),
    ...findings.flatMap(findingLines),
    ...intents.map(({ id, bond, message }) => `  intent ${id}${bond ? ` (${bond})` : ""}: ${message}`),
    "",
  ];
}

const conflictLines = ({ id, message, sides }: Conflict): string[] => [
  `conflict ${id}: ${message}`,
  ...sides.map(
    ({ id: side, view, value, author }) =>
      `  keep ${side}: ${JSON.stringify(value)} in ${view}${author ? `, by ${author}` : ""}`,
  ),
  "",
];

function effectLines(effects: readonly FeatureChange[]): string[] {
  const lines = effects.flatMap(({ view, id, action, values }) =>
    action === "changed"
      ? values.map(
          ({ key, before, after }) => `  ${view}: ${id} ${key} ${JSON.stringify(before)} → ${JSON.stringify(after)}`,
        )
      : [`  ${view}: ${id} ${action}`],
  );
  return lines.length > 0 ? ["resulting changes:", ...lines, ""] : [];
}

function pickLines(picks: readonly Picked[]): string[] {
  const lines = picks.map(
    ({ feature, class: cls }, index) => `  ${index + 1}: ${feature ? `${feature} (${cls})` : "not on the surface"}`,
  );
  return lines.length > 0 ? ["features at the points:", ...lines, ""] : [];
}

/** What only some commands have to report. */
export interface Extras {
  readonly effects?: readonly FeatureChange[];
  /** The labels of the fixes that were applied. */
  readonly fixed?: readonly string[];
  readonly picks?: readonly Picked[];
}

export function reportText(name: string, report: Report, { effects = [], picks = [], fixed = [] }: Extras): string {
  const { valid, consistent, cells, inconsistentCells } = report;
  const agreement = consistent
    ? `consistent (${count(cells, "cell")})`
    : `inconsistent in ${inconsistentCells} of ${count(cells, "cell")}`;
  const lines = [
    ...Object.entries(report.views).flatMap(([view, each]) => viewLines(view, each)),
    ...effectLines(effects),
    ...fixed.map((label) => `fixed: ${label}`),
    ...pickLines(picks),
    ...report.conflicts.flatMap(conflictLines),
    `${name}: ${valid ? "valid" : "invalid"}, ${agreement}`,
  ];
  return printable(lines.join("\n"));
}

const plannedLines = (
  { feature, instances, tool, furtherTools, volume, flags }: PlannedFeature,
  index: number,
): string[] => [
  `  ${index + 1}. ${feature}${instances.length > 1 ? ` × ${instances.length}` : ""}: ${[tool, ...furtherTools].map(({ name }) => name).join(", then ")}; ${number(volume, 1)} mm³`,
  ...flags.map((flag) => `     ! ${flag}`),
];

export function planText({ part, setups, unplanned }: Plan): string {
  const lines = [
    ...setups.flatMap(({ name, volume, features }, index) => [
      `setup ${index + 1}, ${name}: ${number(volume, 1)} mm³`,
      ...features.flatMap(plannedLines),
      "",
    ]),
    ...(unplanned.length > 0 ? ["not in any setup:", ...unplanned.flatMap(plannedLines), ""] : []),
    `${part}: ${count(setups.length, "setup")}`,
  ];
  return printable(lines.join("\n"));
}
