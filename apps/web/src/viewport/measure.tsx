import type { ReactNode } from "react";
import { formatLength, formatValue } from "../format.ts";
import { usePart } from "../session.ts";
import type { FaceHit } from "../ui-state.ts";
import { measure } from "./measurement.ts";
import { useCamera } from "./use-camera.ts";

export function MeasureMarks({ hits }: { hits: FaceHit[] }): ReactNode {
  const camera = useCamera();
  const points = hits.map(({ point }) => camera.project(point).toArray());
  return (
    <svg className="overlay" aria-hidden="true">
      <polyline className="extension-line" points={points.join(" ")} />
      {points.map(([x, y]) => (
        <circle key={`${x} ${y}`} cx={x} cy={y} r={4} />
      ))}
    </svg>
  );
}

export function Measurements({ hits }: { hits: FaceHit[] }): ReactNode {
  const { units } = usePart();
  const results = measure(hits).map(
    ({ label, value, isAngle }) =>
      `${label} ${isAngle ? `${formatValue(Number(value.toFixed(3)))}°` : `${formatLength(value, units)} ${units}`}`,
  );
  const [main, ...others] = results;
  return (
    <output aria-label="Measurement" className="grow">
      {main && <strong>{main}</strong>}
      {[...others, ...(hits.length < 2 ? [hits.length ? "Click a second face" : "Click a face to measure"] : [])]
        .map((text, index) => (main || index ? ` · ${text}` : text))
        .join("")}
    </output>
  );
}
