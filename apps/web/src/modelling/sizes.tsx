// A feature's parameters, and its thread.

import {
  type FeatureReport,
  isObject,
  type Json,
  type JsonObject,
  MILLIMETRES_PER,
  type Preview,
  type Units,
  withValues,
} from "@manyview/part";
import type { ReactNode } from "react";
import { Disclosure } from "../controls/disclosure.tsx";
import { Field, readText } from "../controls/field.tsx";
import { SelectField } from "../controls/select.tsx";
import { formatLength, formatValue, roundForStorage, titleOf, unitOf } from "../format.ts";
import { useSession } from "../session.ts";
import type { Editing, Values } from "./editing.ts";
import { LockButton, textOf, ValueField } from "./fields.tsx";

export function Sizes({ editing }: { editing: Editing }): ReactNode {
  const { description, instances, part, get } = editing;
  return description?.params.map(({ name, measure, optional, after }) => {
    if (after && [after, name].every((each) => get(`params.${each}`) === undefined)) return null;
    const key = `params.${name}`;
    const [stored, size] = [get(key), instances[0]?.params[name]];
    const actual = size === undefined ? "" : measure === "length" ? formatLength(size, part.units) : formatValue(size);
    const ends = description.spans[name]?.map((face) => get(`attach.${face}`));
    const isSpanned = ends?.every((end) => end !== undefined) === true;
    const hint = typeof stored === "string" && actual ? `= ${actual} ${unitOf(measure, part.units)}` : undefined;
    return (
      <ValueField
        key={key}
        editing={editing}
        label={titleOf(name)}
        value={stored}
        measure={measure}
        kind={optional || (name === "diameter" && get("thread")) ? "optional size" : "size"}
        as={(value) => ({ [key]: value })}
        placeholder={actual || (optional ? "None" : "")}
        hint={hint}
        {...(isSpanned && { text: actual, readOnly: true, unit: part.units, hint: "Set by the two attached faces" })}
      >
        <LockButton editing={editing} name={name} />
      </ValueField>
    );
  });
}

const FITS = [
  ["tapped", "Tapped"],
  ["close", "Close clearance"],
  ["normal", "Normal clearance"],
] as const;

function threadHint({ thread, unknownThread }: FeatureReport, units: Units): string | undefined {
  if (!thread) return unknownThread && "Not in the thread tables, so the diameter is yours to set";
  const [name, diameter] = thread.side === "inside" ? ["tap drill", thread.tapDrill] : ["major", thread.majorDiameter];
  return `Pitch ${formatLength(thread.pitch, units)}, ${name} Ø${formatLength(diameter, units)}`;
}

export function Thread({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { view, feature, description, readOnly, instances, part, get, set } = editing;
  const stored = get("thread");
  const thread: JsonObject | undefined = isObject(stored)
    ? stored
    : stored === undefined
      ? undefined
      : { size: stored };
  const [placed] = instances;
  const isInside = description?.threadSide === "inside";

  // A thread sets the diameter. Without a thread, or with one that gives none, the feature keeps the diameter it has.
  async function setSize(size: Json): Promise<void> {
    const diameter = placed?.params.diameter;
    const kept =
      get("params.diameter") ??
      (diameter === undefined ? null : roundForStorage(diameter / MILLIMETRES_PER[part.units]));
    if (size === null) return set({ thread: null, "params.diameter": kept });
    const values: Values = { thread: { ...thread, size }, "params.diameter": null };
    const features = [withValues(feature, Object.entries(values))];
    // Only the engine has the thread tables. Offline, an unknown size becomes a finding later.
    const [preview] = await session.query<Preview[]>("sketch", { view, features }).catch(() => []);
    set(preview?.problem === undefined ? values : { ...values, "params.diameter": kept });
  }

  return (
    <Disclosure title="Thread" summary={textOf(thread?.size)} open={thread !== undefined}>
      <Field
        label="Thread size"
        text={textOf(thread?.size)}
        placeholder={isInside ? "M8-6H, 1/4-20 or 1/4 NPT" : "M8-6g, 1/4-20 or R1/4"}
        hint={placed && threadHint(placed, part.units)}
        readOnly={readOnly}
        read={readText}
        write={(size) => session.attempt(() => setSize(size))}
      />
      {thread && isInside && (
        <SelectField
          label="Fit"
          value={textOf(thread.fit) || "tapped"}
          options={FITS}
          disabled={readOnly}
          choose={(fit) => set({ thread: { ...thread, fit } })}
        />
      )}
      {thread && (thread.fit ?? "tapped") === "tapped" && (
        <ValueField
          editing={editing}
          label={isInside ? "Thread depth" : "Thread length"}
          value={thread.depth}
          kind="optional size"
          placeholder={isInside ? "Full depth" : "Full length"}
          as={(depth) => {
            const { depth: _, ...rest } = thread;
            return { thread: depth === null ? rest : { ...rest, depth } };
          }}
        />
      )}
    </Disclosure>
  );
}
