// Patterns and mirrors.
import { isObject, type Json, MILLIMETRES_PER } from "@manyview/part";
import type { ReactNode } from "react";
import { Choice } from "../controls/choice.tsx";
import { Fold } from "../controls/fold.tsx";
import { useSession } from "../session.ts";
import { pickFace, pickFaces } from "./commands.ts";
import type { Editing, Values } from "./editing.ts";
import { FaceField, flat, round, textOf, ValueField } from "./fields.tsx";

const NO_PATTERN: Values = {
  "pattern.count": null,
  "pattern.pitch": null,
  "pattern.around": null,
  "pattern.centre": null,
};

const pair = (value: Json | undefined): Json[] => (Array.isArray(value) ? [value[0] ?? 1, value[1] ?? 1] : [1, 1]);

function Grid({ editing }: { editing: Editing }): ReactNode {
  const [count, pitch] = [pair(editing.get("pattern.count")), pair(editing.get("pattern.pitch"))];
  return ["x", "y"].flatMap((axis, index) => [
    <ValueField
      key={`count ${axis}`}
      editing={editing}
      label={`Count in ${axis}`}
      value={count[index]}
      measure="count"
      as={(value) => ({ "pattern.count": count.with(index, value) })}
    />,
    <ValueField
      key={`pitch ${axis}`}
      editing={editing}
      label={`Pitch in ${axis}`}
      value={pitch[index]}
      kind="distance"
      as={(value) => ({ "pattern.pitch": pitch.with(index, value) })}
    />,
  ]);
}

function Circle({ editing }: { editing: Editing }): ReactNode {
  const { get, set } = editing;
  return (
    <>
      <ValueField
        editing={editing}
        label="Count"
        value={get("pattern.count")}
        measure="count"
        as={(value) => ({ "pattern.count": value })}
      />
      <ValueField
        editing={editing}
        label="Angle apart"
        value={get("pattern.pitch")}
        measure="angle"
        kind="optional size"
        placeholder="Evenly round"
        as={(value) => ({ "pattern.pitch": value })}
      />
      <FaceField
        editing={editing}
        label="Around"
        face={get("pattern.around") ?? get("pattern.centre")}
        purpose="whose axis the pattern goes round"
        take={(touch) => set({ "pattern.around": round(touch), "pattern.centre": null })}
      />
    </>
  );
}

export function Repetition({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { instances, part, readOnly, get, set } = editing;
  const [count, mirror] = [get("pattern.count"), get("mirror")];
  const kind = count === undefined ? "none" : Array.isArray(count) ? "grid" : "circle";

  function choosePattern(chosen: string): void {
    if (chosen === "none") set(NO_PATTERN);
    else if (chosen === "circle")
      pickFace(session, "Click the round face whose axis the pattern goes round", (touch) =>
        set({ ...NO_PATTERN, "pattern.count": 4, "pattern.around": round(touch) }),
      );
    else {
      const { width, diameter = 10, boreDiameter, sinkDiameter } = instances[0]?.params ?? {};
      const pitch = Number(
        ((2 * (width ?? boreDiameter ?? sinkDiameter ?? diameter)) / MILLIMETRES_PER[part.units]).toPrecision(2),
      );
      set({ ...NO_PATTERN, "pattern.count": [2, 1], "pattern.pitch": [pitch, pitch] });
    }
  }

  const chooseMirror = (chosen: string): void =>
    chosen === "none"
      ? set({ mirror: null })
      : pickFaces(session, "to mirror midway between", flat, (between) => set({ mirror: { between } }));
  const plane = isObject(mirror) && (mirror.between ? `Between ${pair(mirror.between).join(" and ")}` : textOf(mirror));

  return (
    <Fold
      title="Pattern and mirror"
      summary={instances.length > 1 && `${instances.length} in all`}
      open={kind !== "none" || mirror !== undefined}
    >
      <Choice
        label="Pattern"
        value={kind}
        options={["none", "grid", "circle"]}
        disabled={readOnly}
        choose={choosePattern}
      />
      {kind === "grid" && <Grid editing={editing} />}
      {kind === "circle" && <Circle editing={editing} />}
      <Choice
        label="Mirror"
        value={plane ? "present" : "none"}
        options={["none", ...(plane ? [["present", plane] as const] : []), ["pick", "Between two faces…"]]}
        disabled={readOnly}
        choose={chooseMirror}
      />
    </Fold>
  );
}
