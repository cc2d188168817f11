// Patterns and mirrors.

import { InputError, isObject, type Json, MILLIMETRES_PER, type Point, parseValue } from "@manyview/part";
import type { ReactNode } from "react";
import { Vector3 } from "three";
import { Disclosure } from "../controls/disclosure.tsx";
import { Field } from "../controls/field.tsx";
import { SelectField } from "../controls/select.tsx";
import { formatLength, roundForStorage } from "../format.ts";
import { required } from "../required.ts";
import { useLive, useSession } from "../session.ts";
import { nameOf } from "../viewport/chunks.ts";
import { usePreviews } from "../viewport/use-previews.ts";
import { pickFace, pickFaces } from "./commands.ts";
import type { Editing, Values } from "./editing.ts";
import { FaceField, planarFaceName, roundFaceName, textOf, ValueField } from "./fields.tsx";
import { Instances } from "./instances.tsx";
import { readTypedValue } from "./typed-value.ts";

const NO_PATTERN: Values = {
  "pattern.count": null,
  "pattern.pitch": null,
  "pattern.around": null,
  "pattern.centre": null,
  "pattern.skip": null,
};

/** In mm. A new grid's pitch is twice the feature's size, or twice this if it has no width or diameter. */
const DEFAULT_SIZE = 10;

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
      hint={index === 1 && "A negative pitch reverses the direction"}
      kind="distance"
      as={(value) => ({ "pattern.pitch": pitch.with(index, value) })}
    />,
  ]);
}

/** The diameter of the bolt circle. It is shown only when no constraint fixes the feature's distance from the axis. */
function CircleDiameter({ editing, origin }: { editing: Editing; origin: Point }): ReactNode {
  const { view, part, readOnly, get, set } = editing;
  const mesh = useLive(({ meshes }) => meshes[view]);
  const surface = mesh?.flatMap(({ faces }) => faces).find((face) => nameOf(face) === get("pattern.around"))?.surface;
  if (surface?.kind !== "cylinder" || editing.feature.constraints) return null;
  const unit = MILLIMETRES_PER[part.units];
  const outward = new Vector3(...origin)
    .sub(new Vector3(...surface.point))
    .projectOnPlane(new Vector3(...surface.axis));
  const moveOut = (diameter: number): Json =>
    new Vector3(...origin)
      .sub(outward)
      .divideScalar(unit)
      .add(outward.clone().setLength(diameter / 2))
      .toArray()
      .map(roundForStorage);
  function read(text: string): number {
    const { references, evaluate } = parseValue(
      required(readTypedValue(text, { measure: "length", kind: "size" }, part, view), "diameter"),
    );
    if (references.length > 0)
      throw new InputError("Type a number here. To use a formula, type it in the origin's coordinates");
    return evaluate(part.units, () => 0);
  }
  return (
    <Field
      label="Circle Ø"
      text={formatLength(2 * outward.length(), part.units)}
      unit={part.units}
      readOnly={readOnly}
      read={read}
      write={(diameter) => set({ "at.origin": moveOut(Number(diameter)), "position.x": null, "position.y": null })}
    />
  );
}

function Circle({ editing, origin }: { editing: Editing; origin: Point | undefined }): ReactNode {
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
        label="Angle step"
        value={get("pattern.pitch")}
        measure="angle"
        kind="optional size"
        placeholder="Equal spacing"
        as={(value) => ({ "pattern.pitch": value })}
      />
      {origin && <CircleDiameter editing={editing} origin={origin} />}
      <FaceField
        editing={editing}
        label="Around"
        face={get("pattern.around") ?? get("pattern.centre")}
        purpose="at the centre of the pattern"
        take={(hit) => set({ "pattern.around": roundFaceName(hit), "pattern.centre": null })}
      />
    </>
  );
}

const planeInWords = (mirror: Json | undefined): string =>
  isObject(mirror) && mirror.between ? `Between ${pair(mirror.between).join(" and ")}` : textOf(mirror);

/** The second mirror is offered once there is a first. */
function Mirrors({ editing: { readOnly, get, set } }: { editing: Editing }): ReactNode {
  const session = useSession();
  const mirrors: Json[] = [get("mirror") ?? []].flat();
  const write = (planes: Json[]): void => set({ mirror: planes.length > 1 ? planes : (planes[0] ?? null) });
  function choose(index: number, chosen: string): void {
    if (chosen === "none") write(mirrors.toSpliced(index, 1));
    else if (chosen === "pick")
      pickFaces(session, "that have the mirror plane halfway between them", planarFaceName, (between) =>
        write(mirrors.toSpliced(index, 1, { between })),
      );
  }
  return ["Mirror", "Second mirror"].slice(0, mirrors.length + 1).map((label, index) => {
    const plane = planeInWords(mirrors[index]);
    return (
      <SelectField
        key={label}
        label={label}
        value={plane ? "present" : "none"}
        options={["none", ...(plane ? [["present", plane] as const] : []), ["pick", "Between two faces…"]]}
        disabled={readOnly}
        choose={(chosen) => choose(index, chosen)}
      />
    );
  });
}

export function PatternAndMirror({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { instances, part, readOnly, get, set } = editing;
  const [count, mirror] = [get("pattern.count"), get("mirror")];
  const kind = count === undefined ? "none" : Array.isArray(count) ? "grid" : "circle";

  const [preview] = usePreviews(editing.view, [editing.feature]);

  /** 1 or -1: the direction along an axis that leads away from the face that the feature is measured from. */
  function inward(axis: 0 | 1): number {
    const pull = preview?.dimensions.find(({ key }) => key === `position.${"xy"[axis]}`)?.pull;
    return pull && preview.frame && new Vector3(...pull).dot(new Vector3(...preview.frame.axes[axis])) < 0 ? -1 : 1;
  }

  function choosePattern(chosen: string): void {
    if (chosen === "none") set(NO_PATTERN);
    else if (chosen === "circle")
      pickFace(session, "Click the round face at the centre of the pattern", (hit) =>
        set({ ...NO_PATTERN, "pattern.count": 4, "pattern.around": roundFaceName(hit) }),
      );
    else {
      const { width, diameter = DEFAULT_SIZE, boreDiameter, sinkDiameter } = instances[0]?.params ?? {};
      const pitch = Number(
        ((2 * (width ?? boreDiameter ?? sinkDiameter ?? diameter)) / MILLIMETRES_PER[part.units]).toPrecision(2),
      );
      set({ ...NO_PATTERN, "pattern.count": [2, 1], "pattern.pitch": [pitch * inward(0), pitch * inward(1)] });
    }
  }

  return (
    <Disclosure
      title="Pattern and mirror"
      summary={instances.length > 1 && `${instances.length} in total`}
      open={kind !== "none" || mirror !== undefined}
    >
      <SelectField
        label="Pattern"
        value={kind}
        options={["none", "grid", "circle"]}
        disabled={readOnly}
        choose={choosePattern}
      />
      {kind === "grid" && <Grid editing={editing} />}
      {kind === "circle" && <Circle editing={editing} origin={preview?.frame?.origin} />}
      {kind !== "none" && <Instances key={editing.feature.id} editing={editing} />}
      <Mirrors editing={editing} />
    </Disclosure>
  );
}
