import type { ReactNode } from "react";
import type { Status } from "./status.ts";

export function Badge({ status: { label, tone, detail } }: { status: Status }): ReactNode {
  return (
    <span className={`badge ${tone}`} title={detail}>
      {label}
    </span>
  );
}
