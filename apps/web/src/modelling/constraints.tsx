// The constraints that the user puts on a feature, and the kinds of finding that are forbidden or allowed for it.

import type { FindingKind } from "@manyview/part";
import { type DimensionLine, isObject, type Json, type JsonObject } from "@manyview/part";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Vector3 } from "three";
import { IconButton } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { Field } from "../controls/field.tsx";
import { Select, SelectField } from "../controls/select.tsx";
import { titleOf } from "../format.ts";
import { useSession } from "../session.ts";
import type { FaceHit } from "../ui-state.ts";
import { usePreviews } from "../viewport/use-previews.ts";
import { pickFace, pickFaces } from "./commands.ts";
import { type Editing, toggled, type Values } from "./editing.ts";
import { FaceField, planarFaceName, roundFaceName, textOf, ValueField } from "./fields.tsx";
import { readTypedValue } from "./typed-value.ts";

/** The cosine above which a distance counts as measured along a face's normal. It allows about 2.5°. */
const PARALLEL_COSINE = 0.999;

const TYPES = [
  ["centred", "Centred between two faces"],
  ["coaxial", "Coaxial with a round face"],
  ["distance", "At a distance from a face"],
  ["parallel", "Parallel to a face"],
  ["perpendicular", "Perpendicular to a face"],
  ["angle", "At an angle to a face"],
  ["dimension", "A size within limits"],
  ["algebraic", "A relation between sizes"],
  ["semantic", "A face on or off the part's surface"],
] as const;

/** Identification writes the last of these. It is shown, but not offered. */
const TITLES = [...TYPES, ["end", "Ends at a distance from a face, unless its size is given"]] as const;

const FORBIDDABLE: readonly FindingKind[] = [
  "splitting",
  "absorption",
  "volume-clearance",
  "boundary-clearance",
  "thin-wall",
  "deep-hole",
  "sharp-corner",
  "nonstandard-drill",
  "no-access",
];

function ConstraintFields({
  editing,
  name,
  constraint,
}: {
  editing: Editing;
  name: string;
  constraint: JsonObject;
}): ReactNode {
  const { description, part, view, readOnly, set } = editing;
  const as =
    (field: string) =>
    (value: Json): Values => {
      const { [field]: _, ...rest } = constraint;
      return { [`constraints.${name}`]: value === null ? rest : { ...rest, [field]: value } };
    };
  const choice = (field: string, label: string, options: readonly string[]): ReactNode => (
    <SelectField
      label={label}
      value={textOf(constraint[field])}
      options={[...new Set([textOf(constraint[field]), ...options])].map((each) => [each, each] as const)}
      disabled={readOnly}
      choose={(value) => set(as(field)(value))}
    />
  );
  const formula = (field: string): ReactNode => (
    <Field
      label={titleOf(field)}
      text={textOf(constraint[field])}
      readOnly={readOnly}
      read={(text) => readTypedValue(text, { measure: "length", kind: "distance" }, part, view)}
      write={(value) => set(as(field)(value))}
    />
  );
  const { type } = constraint;
  const faces = [
    ...(description?.faces ?? []),
    ...(type === "semantic" ? (description?.drilled ? ["side"] : []) : ["axis"]),
  ];
  const measure =
    type === "angle" ? "angle" : description?.params.find((each) => each.name === constraint.parameter)?.measure;
  return (
    <>
      {"face" in constraint && choice("face", "Own face", faces)}
      {"to" in constraint && (
        <FaceField
          editing={editing}
          label="To"
          face={constraint.to}
          purpose="to use as the reference"
          take={({ face }) => set(as("to")(face))}
        />
      )}
      {"between" in constraint && <p className="muted">{textOf(constraint.between)}</p>}
      {"value" in constraint && (
        <ValueField
          editing={editing}
          label="Value"
          value={constraint.value}
          measure={measure}
          kind="distance"
          as={as("value")}
        />
      )}
      {type === "dimension" && choice("parameter", "Size", description?.params.map((each) => each.name) ?? [])}
      {type === "dimension" &&
        [
          ["min", "At least"],
          ["max", "At most"],
        ].map(([field = "", label = ""]) => (
          <ValueField
            key={field}
            editing={editing}
            label={label}
            value={constraint[field]}
            measure={measure}
            kind="optional size"
            as={as(field)}
          />
        ))}
      {type === "algebraic" && formula("left")}
      {type === "algebraic" && choice("is", "Is", ["=", "<=", ">="])}
      {type === "algebraic" && formula("right")}
      {type === "semantic" && choice("boundary", "Surface", ["on", "off"])}
      {type === "semantic" && choice("extent", "Extent", ["partly", "completely"])}
    </>
  );
}

export function Constraints({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { view, feature, description, readOnly, get, set } = editing;
  const stated = Object.entries(isObject(feature.constraints) ? feature.constraints : {});
  const overrides = ["forbid", "allow"].flatMap((key) =>
    [get(key) ?? []].flat().map((kind) => [key, textOf(kind)] as const),
  );

  const [preview] = usePreviews(view, [feature]);

  /** A constraint to a flat face replaces the position that is measured along that face's normal. */
  function replacedDistances({ surface }: FaceHit): Values {
    const isAcross = ({ key, pull }: DimensionLine): boolean =>
      key.startsWith("position.") &&
      surface.kind === "plane" &&
      Math.abs(new Vector3(...pull).dot(new Vector3(...surface.normal))) > PARALLEL_COSINE;
    return Object.fromEntries(preview?.dimensions.filter(isAcross).map(({ key }) => [key, null]) ?? []);
  }

  function add(type: string): void {
    let name = type;
    for (let count = 2; get(`constraints.${name}`) !== undefined; count++) name = `${type}${count}`;
    const addConstraint = (constraint: JsonObject, more: Values = {}): void =>
      set({ [`constraints.${name}`]: { type, ...constraint }, ...more });
    const size = description?.params[0]?.name ?? "";
    const face = description?.faces.includes("left") ? "left" : "axis";
    if (type === "dimension") addConstraint({ parameter: size });
    else if (type === "algebraic") addConstraint({ left: `${feature.id}.${size}`, is: ">=", right: 0 });
    else if (type === "semantic")
      addConstraint({ face: description?.faces[0] ?? "top", boundary: "off", extent: "partly" });
    else if (type === "centred")
      pickFaces(session, "to centre it between", planarFaceName, (between, hit) =>
        addConstraint({ between }, replacedDistances(hit)),
      );
    // An axis fixes both x and y, so both positions are removed.
    else if (type === "coaxial")
      pickFace(session, "Click the round face that has the same axis", (hit) =>
        addConstraint(
          { to: roundFaceName(hit) },
          { "position.x": null, "position.y": null, ...(feature.attach && { "at.origin": null }) },
        ),
      );
    else {
      const value = { distance: { value: 0 }, angle: { value: 45 } }[type];
      pickFace(session, "Click the face to use as the reference", (hit) =>
        addConstraint({ face, to: hit.face, ...value }, type === "distance" ? replacedDistances(hit) : {}),
      );
    }
  }

  const heading = (title: string, remove: Values): ReactNode => (
    <div className="space-between">
      <span>{title}</span>
      {!readOnly && <IconButton icon={X} label={`Remove: ${title}`} onClick={() => set(remove)} />}
    </div>
  );

  return (
    <Disclosure title="Constraints" summary={stated.length + overrides.length || undefined} open={stated.length > 0}>
      {stated.map(([name, constraint]) => (
        <div key={name} className="stack indented">
          {heading(TITLES.find(([type]) => isObject(constraint) && type === constraint.type)?.[1] ?? name, {
            [`constraints.${name}`]: null,
          })}
          {isObject(constraint) && <ConstraintFields editing={editing} name={name} constraint={constraint} />}
        </div>
      ))}
      {overrides.map(([key, kind]) => (
        <div key={key + kind} className="indented">
          {heading(`${titleOf(key)}s ${titleOf(kind).toLowerCase()}`, { [key]: toggled(get(key), kind) })}
        </div>
      ))}
      {!readOnly && (
        <Select label="Add a constraint" value="" options={[["", "Add a constraint…"], ...TYPES]} choose={add} />
      )}
      {!readOnly && (
        <Select
          label="Forbid a finding"
          value=""
          options={[
            ["", "Treat a finding as an error…"],
            ...FORBIDDABLE.filter((kind) => !overrides.some(([, overridden]) => overridden === kind)),
          ]}
          choose={(kind) => set({ forbid: toggled(get("forbid"), kind) })}
        />
      )}
    </Disclosure>
  );
}
