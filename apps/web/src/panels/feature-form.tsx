// The selected feature's values. The fields come from its class's declaration.
import {
  type ClassDescription,
  featureOf,
  flattenFeature,
  isObject,
  type Json,
  type Part,
  type StoredFeature,
  type ViewReport,
} from "@manyview/part";
import type { ReactNode } from "react";
import { formatLength, formatValue, titleOf, unitOf } from "../words.ts";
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
  select(id: string, view: string): void;
}

const textOf = (value: Json | undefined): string => (value === undefined ? "" : formatValue(value));

export function FeatureForm({ part, view, feature, description, report, editable, write, select }: Props): ReactNode {
  const values = flattenFeature(feature);
  const instances = report?.features.filter(({ id }) => featureOf(id) === feature.id) ?? [];
  const evaluated = instances[0]?.params;
  const reader = (dimension: Dimension) => (text: string) => readTypedValue(text, dimension, part, view);

  function parameterField({ name, measure, optional }: ClassDescription["params"][number]): ReactNode {
    const key = `params.${name}`;
    const [stored, size] = [values.get(key), evaluated?.[name]];
    const unit = unitOf(measure, part.units);
    const actual = size === undefined ? "" : measure === "length" ? formatLength(size, part.units) : formatValue(size);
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

  function counterpartsIn(other: string): ReactNode {
    const ids = new Set(instances.flatMap(({ counterparts }) => counterparts?.[other] ?? []).map(featureOf));
    return (
      ids.size > 0 && (
        <div key={other} className="counterparts">
          <span className="quiet">In {other}</span>
          <div className="row">
            {[...ids].map((id) => (
              <button key={id} type="button" className="link" onClick={() => select(id, other)}>
                {id}
              </button>
            ))}
          </div>
        </div>
      )
    );
  }

  return (
    <section className="form" aria-label="Parameters">
      <div className="spread">
        <h2>{feature.id}</h2>
        <span className="quiet">{editable ? titleOf(textOf(feature.class)) : "Read-only"}</span>
      </div>
      {Object.keys(part.views).map(counterpartsIn)}
      {description?.params.map(parameterField)}
      {["x", "y"].map(positionField)}
      {["name", "note"].map(textField)}
    </section>
  );
}
