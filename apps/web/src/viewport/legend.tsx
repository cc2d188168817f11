import type { ReactNode } from "react";
import type { LayerSpec } from "./layer.tsx";

/** Names the colours that show. */
export function Legend({ layers, children }: { layers: LayerSpec[]; children?: ReactNode }): ReactNode {
  const named = layers.filter(({ inLegend, chunks }) => inLegend && chunks.length > 0);
  return (
    <div className="viewport-legend">
      {children}
      {named.map(({ name, colour }) => (
        <span key={name}>
          <span className="swatch" style={{ background: colour }} /> {name}
        </span>
      ))}
    </div>
  );
}
