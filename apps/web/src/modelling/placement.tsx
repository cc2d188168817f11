// Where a feature is: the faces that it is attached to and measured from, or else its coordinates.

import { isObject, type Json, MILLIMETRES_PER, type Point, type Preview } from "@manyview/part";
import { Unlink } from "lucide-react";
import type { ReactNode } from "react";
import { Vector3 } from "three";
import { IconButton } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { Select } from "../controls/select.tsx";
import { roundForStorage, titleOf } from "../format.ts";
import { useSession } from "../session.ts";
import type { FaceHit } from "../ui-state.ts";
import { usePreviews } from "../viewport/use-previews.ts";
import { move, pickFace } from "./commands.ts";
import { Edges } from "./edges.tsx";
import type { Editing, Values } from "./editing.ts";
import {
  attachableFaceName,
  FaceButton,
  FaceField,
  FacePicker,
  LockButton,
  planarFaceName,
  ValueField,
} from "./fields.tsx";

interface Props {
  editing: Editing;
  frame: Preview["frame"];
}

/** A face is nearly parallel to an axis if its normal's cosine to it is below this. It then cannot serve as a datum. */
const MIN_DATUM_COSINE = 0.1;

const inUnits = (length: number, { part }: Editing): number => roundForStorage(length / MILLIMETRES_PER[part.units]);

const vector = (point: Point): Vector3 => new Vector3(...point);

/** The values that keep a feature's size and place when one of its faces is detached. */
function valuesKeepingPlace({ editing, frame }: Props, detached?: string): Values {
  const { description, instances, get } = editing;
  const spans = Object.entries(description?.spans ?? {}).filter(([, ends]) => ends.some((face) => face === detached));
  const sizes = spans.flatMap(([name, ends]) => {
    // A feature that could not be placed has no size to keep. The user must then type one.
    const size = instances[0]?.params[name];
    return size !== undefined && ends.every((face) => get(`attach.${face}`))
      ? [[`params.${name}`, inUnits(size, editing)]]
      : [];
  });
  // Detaching the bottom loses only the size that was derived from it. Any other face also fixed the position.
  if (!frame || (sizes.length > 0 && detached === "bottom")) return Object.fromEntries(sizes);
  const origin = frame.origin.map((each) => inUnits(each, editing));
  return { ...Object.fromEntries(sizes), "at.origin": origin, "at.x": [...frame.axes[0]] };
}

function Attachments(props: Props): ReactNode {
  const session = useSession();
  const { editing } = props;
  const { feature, description, readOnly, get, set } = editing;
  const [baseFace, ...others] = description?.faces ?? [];
  const free = others.filter((face) => get(`attach.${face}`) === undefined);
  const attach = (face: string) => (hit: FaceHit) => set({ [`attach.${face}`]: attachableFaceName(face, hit) });
  const purpose = (face: string): string => `to attach the ${face} of ${feature.id} to`;
  return (
    <>
      {get(`attach.${baseFace}`) !== undefined && (
        <div className="field">
          <span className="label">Attached to</span>
          <FaceButton
            editing={editing}
            label="Attached to"
            face={get(`attach.${baseFace}`)}
            press={() => move(session, feature)}
          />
          <LockButton editing={editing} name="position" />
        </div>
      )}
      {others
        .filter((face) => !free.includes(face))
        .map((face) => (
          <FaceField
            key={face}
            editing={editing}
            label={`${titleOf(face)} on`}
            face={get(`attach.${face}`)}
            purpose={purpose(face)}
            take={attach(face)}
          >
            {!readOnly && (
              <IconButton
                icon={Unlink}
                label={`Detach the ${face}`}
                onClick={() => set({ ...valuesKeepingPlace(props, face), [`attach.${face}`]: null })}
              />
            )}
          </FaceField>
        ))}
      {!readOnly && free.length > 0 && !description?.body && (
        <div className="field">
          <span />
          <Select
            label="Attach a face"
            value=""
            options={[["", "Attach a face…"], ...free]}
            choose={(face) =>
              pickFace(session, `Click the face ${purpose(face)}`, (hit) => {
                const axis = { left: "x", right: "x", front: "y", back: "y" }[face];
                set({ [`attach.${face}`]: attachableFaceName(face, hit), ...(axis && { [`position.${axis}`]: null }) });
              })
            }
          />
        </div>
      )}
    </>
  );
}

/** Measuring from another face leaves the feature where it is. */
function Distance({ editing, frame, axis }: Props & { axis: "x" | "y" }): ReactNode {
  const key = `position.${axis}`;
  const offset = editing.get(key);
  function measureFrom(hit: FaceHit): void {
    const [from, { surface }] = [planarFaceName(hit), hit];
    if (!frame || surface.kind !== "plane")
      throw new Error("The feature has no valid position yet, so it cannot be measured.");
    const normal = vector(surface.normal);
    if (Math.abs(normal.dot(vector(frame.axes[axis === "x" ? 0 : 1]))) < MIN_DATUM_COSINE)
      throw new Error(`${from} is parallel to the feature's ${axis} axis. Choose a face that crosses that axis.`);
    editing.set({
      [key]: { from, distance: inUnits(normal.dot(vector(surface.point).sub(vector(frame.origin))), editing) },
    });
  }
  const datum = { editing, label: `${axis.toUpperCase()} from`, purpose: `to measure ${axis} from`, take: measureFrom };
  if (!isObject(offset)) {
    const sides = axis === "x" ? ["left", "right"] : ["front", "back"];
    const isHeld = sides.some((face) => editing.get(`attach.${face}`)) || editing.feature.constraints !== undefined;
    return !isHeld && !editing.readOnly && !editing.description?.body && <FaceField {...datum} face={undefined} />;
  }
  return (
    <ValueField
      editing={editing}
      label={`Position ${axis}`}
      value={offset.distance}
      kind="distance"
      as={(distance) => ({ [key]: { ...offset, distance } })}
      hint={
        <>
          from <FacePicker {...datum} face={offset.from} />
        </>
      }
    />
  );
}

function Origin({ editing, origin }: { editing: Editing; origin: Json[] }): ReactNode {
  return ["X", "Y", "Z"].map((name, axis) => (
    <ValueField
      key={name}
      editing={editing}
      label={`Origin ${name}`}
      value={origin[axis]}
      kind="distance"
      as={(value) => ({ "at.origin": origin.with(axis, value) })}
    />
  ));
}

export function Placement({ editing }: { editing: Editing }): ReactNode {
  const { view, feature, description, get } = editing;
  const frame = usePreviews(view, [feature])[0]?.frame;
  if (description?.source === "edge") return <Edges editing={editing} />;

  const origin = get("at.origin");
  const stated = Array.isArray(origin) && origin.length === 3 ? origin : undefined;
  const computedOrigin =
    description?.body && !feature.attach ? frame?.origin.map((each) => inUnits(each, editing)) : undefined;
  const coordinates = stated ?? computedOrigin;
  return (
    <Disclosure title="Placement" open={!description?.body}>
      {(["x", "y"] as const).map((axis) => (
        <Distance key={axis} editing={editing} frame={frame} axis={axis} />
      ))}
      {coordinates && <Origin editing={editing} origin={coordinates} />}
      <Attachments editing={editing} frame={frame} />
    </Disclosure>
  );
}
