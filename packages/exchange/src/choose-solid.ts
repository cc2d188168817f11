// A part is one solid. If a file has several, the user must choose one.
import type { Vec3 } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { count, formatNumber, formatSize } from "./messages.ts";

export interface SolidDescription {
  readonly name: string;
  readonly size: Vec3;
  readonly volume: number;
}

const MAX_LISTED = 40;

/** `choice` counts from 1. */
export function chooseSolid<T>(
  solids: readonly T[],
  choice: number | undefined,
  describe: () => SolidDescription[],
): T {
  const solid = choice === undefined && solids.length > 1 ? undefined : solids[(choice ?? 1) - 1];
  if (solid !== undefined) return solid;
  const lines = describe()
    .slice(0, MAX_LISTED)
    .map(
      ({ name, size, volume }, i) =>
        `  ${i + 1}: ${name && `"${name}", `}${formatSize(size)} mm, ${formatNumber(volume)} mm³`,
    );
  if (solids.length > MAX_LISTED) lines.push(`  and ${solids.length - MAX_LISTED} more`);
  const fault = choice === undefined ? "but a part can have only one" : `so there is no solid ${choice}`;
  throw new InputError(
    [`The file contains ${count(solids.length, "solid")}, ${fault}. Choose with --solid N:`, ...lines].join("\n"),
  );
}
