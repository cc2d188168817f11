// Figures as Markdown, ready for docs/performance.md.

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export const figure = (value: number): string => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en");

export const ratio = (value: number): string => `${figure(value)}×`;

export function table(title: string, head: string[], rows: string[][]): void {
  console.log(
    `\n${title}\n\n${[head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n")}`,
  );
}
