import type { ReactNode } from "react";
import type { Touch } from "../desk.ts";
import { usePart } from "../session.ts";
import { formatLength, formatValue } from "../words.ts";
import { measure } from "./measurement.ts";
import { useEye } from "./use-eye.ts";

export function MeasureMarks({ touches }: { touches: Touch[] }): ReactNode {
  const eye = useEye();
  const points = touches.map(({ point }) => eye.project(point).toArray());
  return (
    <svg className="overlay" aria-hidden="true">
      <polyline className="witness" points={points.join(" ")} />
      {points.map(([x, y]) => (
        <circle key={`${x} ${y}`} cx={x} cy={y} r={4} />
      ))}
    </svg>
  );
}

export function Measurements({ touches }: { touches: Touch[] }): ReactNode {
  const { units } = usePart();
  const results = measure(touches).map(
    ({ label, value, isAngle }) =>
      `${label} ${isAngle ? `${formatValue(Number(value.toFixed(3)))}°` : `${formatLength(value, units)} ${units}`}`,
  );
  const [main, ...others] = results;
  return (
    <output aria-label="Measurement" className="grow">
      {main && <strong>{main}</strong>}
      {[...others, ...(touches.length < 2 ? [touches.length ? "Click a second face" : "Click a face to measure"] : [])]
        .map((text, index) => (main || index ? ` · ${text}` : text))
        .join("")}
    </output>
  );
}
