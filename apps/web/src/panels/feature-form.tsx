// The selected feature's values. The fields come from its class's declaration.
import {
  type ClassDescription,
  flattenFeature,
  isObject,
  type Json,
  type Part,
  type StoredFeature,
  type ViewReport,
} from "@manyview/part";
import type { ReactNode } from "react";
import { featureOfInstance, formatLength, formatValue, titleOf } from "../words.ts";
import { Field } from "./field.tsx";
import { type Dimension, readTypedValue } from "./typed-value.ts";

interface Props {
  part: Part;
  view: string;
  feature: StoredFeature;
  description: ClassDescription | undefined;
  report: ViewReport | undefined;
  editable: boolean;
  write(key: string, value: Json): void;
}

const textOf = (value: Json | undefined): string => (value === undefined ? "" : formatValue(value));

export function FeatureForm({ part, view, feature, description, report, editable, write }: Props): ReactNode {
  const values = flattenFeature(feature);
  const evaluated = report?.features.find(({ id }) => featureOfInstance(id) === feature.id)?.params;
  const reader = (dimension: Dimension) => (text: string) => readTypedValue(text, dimension, part, view);

  function parameterField({ name, measure, optional }: ClassDescription["params"][number]): ReactNode {
    const key = `params.${name}`;
    const [stored, size] = [values.get(key), evaluated?.[name]];
    const unit = measure === "angle" ? "°" : part.units;
    const actual = size === undefined ? "" : measure === "angle" ? formatValue(size) : formatLength(size, part.units);
    const ends = description?.spans[name]?.map((face) => values.get(`attach.${face}`));
    const span = ends?.every((end) => end !== undefined) ? `From ${ends.map(formatValue).join(" to ")}` : undefined;
    const isExpression = typeof stored === "string" && !span;
    return (
      <Field
        key={key}
        label={titleOf(name)}
        text={span ? actual : textOf(stored)}
        unit={isExpression ? undefined : unit}
        hint={isExpression && actual ? `= ${actual} ${unit}` : span}
        readOnly={!editable || span !== undefined}
        read={reader({ measure, kind: optional ? "optional size" : "size" })}
        write={(value) => write(key, value)}
      />
    );
  }

  function positionField(axis: string): ReactNode {
    const key = `position.${axis}`;
    const offset = values.get(key);
    if (!isObject(offset)) return null;
    return (
      <Field
        key={key}
        label={`Position ${axis}`}
        text={textOf(offset.distance)}
        unit={typeof offset.distance === "string" ? undefined : part.units}
        hint={`From ${formatValue(offset.from)}`}
        readOnly={!editable}
        read={reader({ measure: "length", kind: "distance" })}
        write={(distance) => write(key, { ...offset, distance })}
      />
    );
  }

  function textField(key: string): ReactNode {
    return (
      <Field
        key={key}
        label={titleOf(key)}
        text={textOf(values.get(key))}
        readOnly={!editable}
        read={(text) => text.trim() || null}
        write={(value) => write(key, value)}
      />
    );
  }

  return (
    <section className="form" aria-label="Parameters">
      <div className="spread">
        <h2>{feature.id}</h2>
        <span className="quiet">{editable ? titleOf(textOf(feature.class)) : "Read-only"}</span>
      </div>
      {description?.params.map(parameterField)}
      {["x", "y"].map(positionField)}
      {["name", "note"].map(textField)}
    </section>
  );
}
