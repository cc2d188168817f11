// The report as text for a person.
import type { Conflict, FeatureChange, FeatureReport, Finding, Picked, Report, ViewReport } from "@manyview/part";

const number = (value: number, decimals = 4): string => String(Number(value.toFixed(decimals)));
const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** Users' text stays text: control characters would be commands to the terminal. */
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

const findingLines = ({ severity, kind, message, fixes }: Finding): string[] => [
  `  ${severity} (${kind}): ${message}`,
  ...fixes.map(({ label }) => `    fix: ${label}`),
];

function viewLines(name: string, { volume, unexplainedVolume, features, findings }: ViewReport): string[] {
  const unexplained =
    unexplainedVolume > 0 ? `; no class explains ${number(unexplainedVolume, 1)} mm³ of what is cut away` : "";
  return [
    `${name}: ${count(features.length, "feature")}, ${number(volume, 1)} mm³${unexplained}`,
    ...featureLines(features),
    ...findings.flatMap(findingLines),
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
  return lines.length > 0 ? ["in consequence:", ...lines, ""] : [];
}

function pickLines(picks: readonly Picked[]): string[] {
  const lines = picks.map(
    ({ feature, class: cls }, index) => `  ${index + 1}: ${feature ? `${feature} (${cls})` : "not on the surface"}`,
  );
  return lines.length > 0 ? ["at the points:", ...lines, ""] : [];
}

/** What only some commands have to report. */
export interface Extras {
  readonly effects?: readonly FeatureChange[];
  readonly picks?: readonly Picked[];
}

export function reportText(name: string, report: Report, { effects = [], picks = [] }: Extras): string {
  const { valid, consistent, cells, inconsistentCells } = report;
  const agreement = consistent
    ? `consistent (${count(cells, "cell")})`
    : `inconsistent in ${inconsistentCells} of ${count(cells, "cell")}`;
  const lines = [
    ...Object.entries(report.views).flatMap(([view, each]) => viewLines(view, each)),
    ...effectLines(effects),
    ...pickLines(picks),
    ...report.conflicts.flatMap(conflictLines),
    `${name}: ${valid ? "valid" : "invalid"}, ${agreement}`,
  ];
  return printable(lines.join("\n"));
}
