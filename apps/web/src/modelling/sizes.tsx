// A feature's parameters, and a hole's thread.

import { isObject, type Json, type JsonObject, type Preview, withValues } from "@manyview/part";
import type { ReactNode } from "react";
import { Disclosure } from "../controls/disclosure.tsx";
import { Field, readText } from "../controls/field.tsx";
import { SelectField } from "../controls/select.tsx";
import { formatLength, formatValue, titleOf, unitOf } from "../format.ts";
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

/** How the engine names the faulty key in an error. What follows it is the reason. */
const THREAD_KEY_PREFIX = 'key "thread": ';

export function Thread({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { view, feature, readOnly, instances, part, get, set } = editing;
  const stored = get("thread");
  const thread: JsonObject | undefined = isObject(stored)
    ? stored
    : stored === undefined
      ? undefined
      : { size: stored };
  const [found, diameter] = [instances[0]?.thread, instances[0]?.params.diameter];

  // A thread sets the hole's diameter. When the thread is removed, the hole keeps that diameter, if it is known.
  async function tap(size: Json): Promise<void> {
    const drill =
      get("params.diameter") ?? (diameter === undefined ? null : Number(formatLength(diameter, part.units)));
    const values: Values =
      size === null
        ? { thread: null, "params.diameter": drill }
        : { thread: { ...thread, size }, "params.diameter": null };
    const features = [withValues(feature, Object.entries(values))];
    // Only the engine has the thread tables. Offline this check is skipped, and a wrong size becomes a finding later.
    const [preview] = await session.query<Preview[]>("sketch", { view, features }).catch(() => []);
    const [, reason] = preview?.problem?.split(THREAD_KEY_PREFIX) ?? [];
    if (reason) throw new Error(reason);
    set(values);
  }

  return (
    <Disclosure title="Thread" summary={textOf(thread?.size)} open={thread !== undefined}>
      <Field
        label="Thread size"
        text={textOf(thread?.size)}
        placeholder="M8, 1/4-20 or G1/4"
        hint={
          found &&
          `Pitch ${formatLength(found.pitch, part.units)}, tap drill Ø${formatLength(found.tapDrill, part.units)}`
        }
        readOnly={readOnly}
        read={readText}
        write={(size) => session.attempt(() => tap(size))}
      />
      {thread && (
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
          label="Thread depth"
          value={thread.depth}
          kind="optional size"
          placeholder="Full depth"
          as={(depth) => {
            const { depth: _, ...rest } = thread;
            return { thread: depth === null ? rest : { ...rest, depth } };
          }}
        />
      )}
    </Disclosure>
  );
}
