// The kinds of field in a feature's form.
import type { Json } from "@manyview/part";
import { Crosshair, Lock, LockOpen } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../controls/button.tsx";
import { Field, type FieldProps, readText } from "../controls/field.tsx";
import { formatValue, unitOf } from "../format.ts";
import { useSession } from "../session.ts";
import type { FaceHit } from "../ui-state.ts";
import { pickFace } from "./commands.ts";
import { type Editing, toggled, type Values } from "./editing.ts";
import { type Dimension, readTypedValue } from "./typed-value.ts";

export const textOf = (value: Json | undefined): string =>
  value === undefined || value === null ? "" : formatValue(value);

interface ValueProps extends Partial<Omit<FieldProps, "read" | "write" | "preview">>, Partial<Dimension> {
  editing: Editing;
  label: string;
  value: Json | undefined;
  /** Turns a new value of this field into the flat keys and values to write. */
  as(value: Json): Values;
}

/** A quantity or an expression, previewed as it is typed. */
export function ValueField({ editing, value, as, measure = "length", kind = "size", ...rest }: ValueProps): ReactNode {
  const { part, view, readOnly } = editing;
  return (
    <Field
      text={textOf(value)}
      unit={typeof value === "string" ? undefined : unitOf(measure, part.units)}
      readOnly={readOnly}
      read={(text) => readTypedValue(text, { measure, kind }, part, view)}
      write={(next) => editing.set(as(next))}
      preview={(next) => editing.preview(next === undefined ? undefined : as(next))}
      {...rest}
    />
  );
}

export function TextField({
  editing,
  label,
  flatKey,
  placeholder,
}: {
  editing: Editing;
  label: string;
  flatKey: string;
  placeholder?: string;
}): ReactNode {
  return (
    <Field
      label={label}
      text={textOf(editing.get(flatKey))}
      placeholder={placeholder}
      readOnly={editing.readOnly}
      read={readText}
      write={(value) => editing.set({ [flatKey]: value })}
    />
  );
}

interface FaceProps {
  editing: Editing;
  label: string;
  face: Json | undefined;
  /** Ends the sentence "Click the face …". */
  purpose: string;
  /** Throws an error that says why, if the face is not suitable. */
  take(hit: FaceHit): void;
  children?: ReactNode;
}

/** Shows a face's name. The user clicks it to pick another face. */
export function FaceButton({
  editing,
  label,
  face,
  press,
}: Pick<FaceProps, "editing" | "label" | "face"> & { press(): void }): ReactNode {
  return (
    <button
      type="button"
      className="face-button"
      aria-label={`${label}: ${textOf(face) || "none"}`}
      disabled={editing.readOnly}
      onClick={press}
    >
      <span>{textOf(face) || "None"}</span>
      {!editing.readOnly && <Crosshair />}
    </button>
  );
}

export function FacePicker({ purpose, take, ...rest }: FaceProps): ReactNode {
  const session = useSession();
  return <FaceButton {...rest} press={() => pickFace(session, `Click the face ${purpose}`, take)} />;
}

export function FaceField(props: FaceProps): ReactNode {
  return (
    <div className="field">
      <span className="label">{props.label}</span>
      <FacePicker {...props} />
      {props.children}
    </div>
  );
}

export function planarFaceName({ face, surface }: FaceHit): string {
  if (surface.kind !== "plane") throw new Error(`${face} is curved. Choose a flat face.`);
  return face;
}

/** A top or a bottom can also be attached to a cylinder. */
export const attachableFaceName = (own: string, hit: FaceHit): string =>
  hit.surface.kind === "cylinder" && (own === "top" || own === "bottom") ? hit.face : planarFaceName(hit);

export function roundFaceName({ face, surface }: FaceHit): string {
  if (surface.kind === "plane" || surface.kind === "free") throw new Error(`${face} has no axis. Choose a round face.`);
  return face;
}

/** Keeps other views from changing a parameter, or the position. */
export function LockButton({ editing, name }: { editing: Editing; name: string }): ReactNode {
  const locked = editing.get("locked");
  const isLocked = Array.isArray(locked) && locked.includes(name);
  if (editing.readOnly && !isLocked) return null;
  return (
    <IconButton
      icon={isLocked ? Lock : LockOpen}
      label={`Lock the ${name} against other views`}
      pressed={isLocked}
      disabled={editing.readOnly}
      onClick={() => editing.set({ locked: toggled(locked, name) })}
    />
  );
}
