// The constraints that a person states on a feature, and the kinds of finding that they forbid or allow it.

import { type DimensionLine, isObject, type Json, type JsonObject } from "@manyview/part";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Vector3 } from "three";
import { Tool } from "../controls/button.tsx";
import { Choice, Select } from "../controls/choice.tsx";
import { Field } from "../controls/field.tsx";
import { Fold } from "../controls/fold.tsx";
import type { Touch } from "../desk.ts";
import { useSession } from "../session.ts";
import { useSketches } from "../stage/use-sketches.ts";
import { titleOf } from "../words.ts";
import { pickFace, pickFaces } from "./commands.ts";
import { type Editing, toggled, type Values } from "./editing.ts";
import { FaceField, flat, round, textOf, ValueField } from "./fields.tsx";
import { readTypedValue } from "./typed-value.ts";

const TYPES = [
  ["centred", "Centred between two faces"],
  ["coaxial", "Coaxial with a round face"],
  ["distance", "At a distance from a face"],
  ["parallel", "Parallel to a face"],
  ["perpendicular", "Perpendicular to a face"],
  ["angle", "At an angle to a face"],
  ["dimension", "A size within limits"],
  ["algebraic", "A relation between sizes"],
  ["semantic", "A face on or off the surface"],
] as const;

const FORBIDDABLE = [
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

function Terms({ editing, name, terms }: { editing: Editing; name: string; terms: JsonObject }): ReactNode {
  const { description, part, view, readOnly, set } = editing;
  const as =
    (term: string) =>
    (value: Json): Values => {
      const { [term]: _, ...rest } = terms;
      return { [`constraints.${name}`]: value === null ? rest : { ...rest, [term]: value } };
    };
  const choice = (term: string, label: string, options: readonly string[]): ReactNode => (
    <Choice
      label={label}
      value={textOf(terms[term])}
      options={[...new Set([textOf(terms[term]), ...options])].map((each) => [each, each] as const)}
      disabled={readOnly}
      choose={(value) => set(as(term)(value))}
    />
  );
  const formula = (term: string): ReactNode => (
    <Field
      label={titleOf(term)}
      text={textOf(terms[term])}
      readOnly={readOnly}
      read={(text) => readTypedValue(text, { measure: "length", kind: "distance" }, part, view)}
      write={(value) => set(as(term)(value))}
    />
  );
  const { type } = terms;
  const faces = [
    ...(description?.faces ?? []),
    ...(type === "semantic" ? (description?.drilled ? ["side"] : []) : ["axis"]),
  ];
  const measure =
    type === "angle" ? "angle" : description?.params.find((each) => each.name === terms.parameter)?.measure;
  return (
    <>
      {"face" in terms && choice("face", "Its own", faces)}
      {"to" in terms && (
        <FaceField
          editing={editing}
          label="To"
          face={terms.to}
          purpose="that it refers to"
          take={({ face }) => set(as("to")(face))}
        />
      )}
      {"between" in terms && <p className="quiet">{textOf(terms.between)}</p>}
      {"value" in terms && (
        <ValueField
          editing={editing}
          label="Value"
          value={terms.value}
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
        ].map(([term = "", label = ""]) => (
          <ValueField
            key={term}
            editing={editing}
            label={label}
            value={terms[term]}
            measure={measure}
            kind="optional size"
            as={as(term)}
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
  const rulings = ["forbid", "allow"].flatMap((key) =>
    [get(key) ?? []].flat().map((kind) => [key, textOf(kind)] as const),
  );

  const [sketch] = useSketches(view, [feature]);

  /** The distances that a constraint across a face takes the place of. */
  function displaced({ surface }: Touch): Values {
    const isAcross = ({ key, pull }: DimensionLine): boolean =>
      key.startsWith("position.") &&
      surface.kind === "plane" &&
      Math.abs(new Vector3(...pull).dot(new Vector3(...surface.normal))) > 0.999;
    return Object.fromEntries(sketch?.dimensions.filter(isAcross).map(({ key }) => [key, null]) ?? []);
  }

  function add(type: string): void {
    let name = type;
    for (let count = 2; get(`constraints.${name}`) !== undefined; count++) name = `${type}${count}`;
    const state = (terms: JsonObject, more: Values = {}): void =>
      set({ [`constraints.${name}`]: { type, ...terms }, ...more });
    const size = description?.params[0]?.name ?? "";
    const face = description?.faces.includes("left") ? "left" : "axis";
    if (type === "dimension") state({ parameter: size });
    else if (type === "algebraic") state({ left: `${feature.id}.${size}`, is: ">=", right: 0 });
    else if (type === "semantic") state({ face: description?.faces[0] ?? "top", boundary: "off", extent: "partly" });
    else if (type === "centred")
      pickFaces(session, "to centre it between", flat, (between, touch) => state({ between }, displaced(touch)));
    // An axis settles both distances, so they give way to it.
    else if (type === "coaxial")
      pickFace(session, "Click the round face whose axis it shares", (touch) =>
        state(
          { to: round(touch) },
          { "position.x": null, "position.y": null, ...(feature.attach && { "at.origin": null }) },
        ),
      );
    else {
      const value = { distance: { value: 0 }, angle: { value: 45 } }[type];
      pickFace(session, "Click the face that it refers to", (touch) =>
        state({ face, to: touch.face, ...value }, type === "distance" ? displaced(touch) : {}),
      );
    }
  }

  const heading = (title: string, remove: Values): ReactNode => (
    <div className="spread">
      <span>{title}</span>
      {!readOnly && <Tool icon={X} label={`Remove: ${title}`} onClick={() => set(remove)} />}
    </div>
  );

  return (
    <Fold title="Constraints" summary={stated.length + rulings.length || undefined} open={stated.length > 0}>
      {stated.map(([name, terms]) => (
        <div key={name} className="rows term">
          {heading(TYPES.find(([type]) => isObject(terms) && type === terms.type)?.[1] ?? name, {
            [`constraints.${name}`]: null,
          })}
          {isObject(terms) && <Terms editing={editing} name={name} terms={terms} />}
        </div>
      ))}
      {rulings.map(([key, kind]) => (
        <div key={key + kind} className="term">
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
            ["", "Make a finding an error…"],
            ...FORBIDDABLE.filter((kind) => !rulings.some(([, ruled]) => ruled === kind)),
          ]}
          choose={(kind) => set({ forbid: toggled(get("forbid"), kind) })}
        />
      )}
    </Fold>
  );
}
