import type { ReactNode } from "react";
import type { LayerSpec } from "./layer.tsx";

/** Names the colours that show. A layer whose name is in lower case speaks for itself. */
export function Legend({ layers, children }: { layers: LayerSpec[]; children?: ReactNode }): ReactNode {
  const named = layers.filter(({ name, chunks }) => chunks.length > 0 && /^[A-Z]/.test(name));
  return (
    <div className="stage-legend">
      {children}
      {named.map(({ name, colour }) => (
        <span key={name}>
          <span className="swatch" style={{ background: colour }} /> {name}
        </span>
      ))}
    </div>
  );
}
