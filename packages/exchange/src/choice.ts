// A part is one solid. Of a file that has several, the user chooses.
import type { Vec3 } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { count, figure, sizeText } from "./wording.ts";

export interface Description {
  readonly name: string;
  readonly size: Vec3;
  readonly volume: number;
}

const MOST_LISTED = 40;

/** `choice` counts from 1. */
export function chosen<T>(solids: readonly T[], choice: number | undefined, describe: () => Description[]): T {
  const solid = choice === undefined && solids.length > 1 ? undefined : solids[(choice ?? 1) - 1];
  if (solid !== undefined) return solid;
  const lines = describe()
    .slice(0, MOST_LISTED)
    .map(
      ({ name, size, volume }, i) => `  ${i + 1}: ${name && `"${name}", `}${sizeText(size)} mm, ${figure(volume)} mm³`,
    );
  if (solids.length > MOST_LISTED) lines.push(`  and ${solids.length - MOST_LISTED} more`);
  const fault = choice === undefined ? "and a part is one" : `so there is no solid ${choice}`;
  throw new InputError(
    [`The file holds ${count(solids.length, "solid")}, ${fault}. Choose with --solid N:`, ...lines].join("\n"),
  );
}
