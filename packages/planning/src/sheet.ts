// The setup sheet as a file.
import { directionInWords, parallel, type Vec3 } from "@manyview/geometry";
import type { MeshChunk, OutsideThread, Plan, PlanFormat, PlannedFeature, Setup } from "@manyview/part";
import { stringify } from "csv-stringify/sync";
import { pageOf, sizesInWords } from "./page.ts";
import { pictureOf } from "./picture.ts";

function csvOf({ setups, unplanned, outsideThreads = [] }: Plan): string {
  const rowsOf = (features: readonly PlannedFeature[], setup?: Setup): Record<string, unknown>[] =>
    features.map((each, index) => ({
      setup: setup && setups.indexOf(setup) + 1,
      "setup name": setup?.name,
      direction: setup && directionInWords(setup.direction),
      number: index + 1,
      feature: each.feature,
      name: each.name,
      class: each.class,
      count: each.instances.length,
      "sizes (mm)": sizesInWords(each.params),
      tool: each.tool.name,
      "tool diameter (mm)": each.tool.diameter,
      "tool reach (mm)": each.tool.reach,
      "tool assigned": each.assigned ? "yes" : "no",
      "further tools": each.furtherTools.map(({ name }) => name).join("; "),
      "volume (mm³)": each.volume,
      note: each.note,
      flags: each.flags.join(" "),
      thread: each.thread?.callout,
      "thread depth (mm)": each.thread?.depth,
    }));
  const threadRow = ({ setup, feature, instances, callout, depth }: OutsideThread): Record<string, unknown> => ({
    setup: setups.findIndex(({ name }) => name === setup) + 1 || undefined,
    "setup name": setup,
    feature,
    class: "outside thread",
    count: instances.length,
    thread: callout,
    "thread depth (mm)": depth,
  });
  const rows = [
    ...setups.flatMap((setup) => rowsOf(setup.features, setup)),
    ...rowsOf(unplanned),
    ...outsideThreads.map(threadRow),
  ];
  // The mark tells a spreadsheet that this is UTF-8, and the escape that no text in it is a formula.
  return stringify(rows, {
    header: true,
    bom: true,
    escape_formulas: true,
    record_delimiter: "windows",
    quoted_match: /[\r\n;]/,
  });
}

/** `axes` are the part's own, by which its pictures are turned. */
export function sheetOf(
  plan: Plan,
  format: PlanFormat,
  mesh: () => readonly MeshChunk[],
  axes: readonly Vec3[],
): string {
  if (format === "json") return `${JSON.stringify(plan, null, 2)}\n`;
  if (format === "csv") return csvOf(plan);
  const chunks = mesh();
  return pageOf(plan, ({ direction, features }) =>
    pictureOf(
      chunks,
      direction,
      axes.find((axis) => !parallel(axis, direction)),
      new Set(features.flatMap(({ instances }) => instances)),
    ),
  );
}
