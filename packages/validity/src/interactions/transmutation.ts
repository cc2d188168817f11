// Transmutation: a face that must show has gone, or an entrance is wholly blocked, so the feature is another class.
import {
  blankOf,
  classify,
  type FeatureClass,
  faceAt,
  leavingTheRest,
  type Placement,
  placeBlank,
  recast,
  sideOf,
} from "@manyview/features";
import { nearnessTo, SIDES, sameDirection, sameOrientation } from "@manyview/geometry";
import { equalJson, isObject, type Json } from "@manyview/part";
import type { Remedy } from "../detection.ts";
import { patched } from "../fixes/edits.ts";
import { reattachments, withdrawals } from "../fixes/reshape.ts";
import type { Check, Subject } from "../subject.ts";
import { by, classInWords, listOf, titleOf } from "../wording.ts";

/** What a transmuted feature now is, turned as nearly as may be the way it was. */
function transmuted(
  { placement, model }: Subject,
  lost: readonly string[],
  blocked: readonly string[],
): Placement | undefined {
  const { class: cls, frame } = placement;
  if (![...lost, ...blocked].every((face) => sideOf(cls, face))) return undefined;
  const {
    params: { tipAngle, ...flat },
    ...rest
  } = blankOf(placement);
  // A drill point that has broken through leaves no trace.
  const blank = { ...rest, params: tipAngle === undefined || lost.includes("bottom") ? flat : { ...flat, tipAngle } };
  if (blocked.length === 0 && lost.every((face) => cls.shape.free?.includes(face))) return placeBlank(blank, cls);
  const open = SIDES.filter((side) => [...cls.open, ...lost].includes(faceAt(side)) && !blocked.includes(faceAt(side)));
  const kin = [...model.library.values()].filter(
    (each) =>
      each.nature === "subtractive" &&
      (each.openWalls === cls.openWalls || each.openWalls === "any") &&
      each.profile === cls.profile,
  );
  return classify(blank, open, kin, nearnessTo(frame));
}

function reclassing({ model, entry, placement }: Subject, now: Placement | undefined): Remedy[] {
  const first = entry.instances[0]?.placement;
  if (!now || !first) return [];
  // A pattern changes class as a whole, so its instances must keep their frames.
  const wanted = entry.instances.length === 1 ? now : { ...now, frame: first.frame };
  if (wanted !== now && !sameOrientation(placement.frame, now.frame)) return [];
  const deed =
    now.params.tipAngle === placement.params.tipAngle ? `Turn "${entry.id}" round` : `Drill "${entry.id}" through`;
  const label = now.class === placement.class ? deed : `Make "${entry.id}" a ${classInWords(now.class.name)}`;
  return [
    {
      label,
      keepsShape: true,
      edits: leavingTheRest(model, new Map([[entry.id, recast(model, entry.stored, first, wanted, true)]])),
    },
  ];
}

/** A profile's wall that has gone is an open wall. */
function opening({ model, entry, declaration: { class: cls } }: Subject, lost: readonly string[]): Remedy[] {
  const outline = isObject(entry.stored.profile) ? entry.stored.profile.outline : undefined;
  if (!Array.isArray(outline) || cls.open.includes("bottom") || lost.some((face) => sideOf(cls, face))) return [];
  const opened = outline.map((stretch, index): Json => {
    const stated = isObject(stretch) ? stretch : { to: stretch };
    return lost.includes(String(stated.name ?? `wall${index || outline.length}`)) ? { ...stated, open: true } : stretch;
  });
  const takesOpenWalls = ({ shape, open, openWalls, profile }: FeatureClass): boolean =>
    shape.family === cls.shape.family &&
    equalJson(open, cls.open) &&
    !profile &&
    (openWalls === "some" || openWalls === "any");
  const next = cls.openWalls === "none" ? [...model.library.values()].find(takesOpenWalls) : undefined;
  const patch = { profile: { outline: opened }, ...(next && { class: next.name }) };
  return [{ ...patched(entry, `Open the ${listOf(lost)} of "${entry.id}"`, patch), keepsShape: true }];
}

export const transmutation: Check = (subject) => {
  const { shape, placement, view, semantics } = subject;
  // A side that a corner radius consumes need not show.
  const present = (face: string): boolean =>
    shape.elements.some(
      ({ name, surface }) => name === face && (surface.kind === "plane" || !placement.params.cornerRadius),
    );
  const takersOf = (faces: readonly string[]): string[] => {
    const gone = faces.flatMap((face) => subject.patches(face));
    const emptied = gone.map(({ beyond }) => beyond).filter((cell) => !cell.isMaterial(view));
    return [...subject.othersIn(emptied, "subtractive"), ...subject.fillersOf(gone.map(({ cell }) => cell))];
  };
  const lost = semantics.closed.filter(
    (face) =>
      present(face) &&
      !subject.patches(face).some((patch) => subject.shows(patch)) &&
      !subject.onlyBlends(takersOf([face])),
  );
  const shut = (face: string): boolean =>
    subject.patches(face).length > 0 && subject.patches(face).every(({ beyond }) => beyond.isMaterial(view));
  const blocked = semantics.open.filter(shut);
  if (lost.length + blocked.length === 0 || subject.absorbed) return undefined;

  const takers = takersOf(lost);
  const covers = subject.othersIn(
    blocked.flatMap((face) => subject.patches(face)).map(({ beyond }) => beyond),
    "additive",
  );
  const reasons = [
    lost.length > 0 &&
      (takers.length > 0
        ? `its ${listOf(lost)} is taken away${by(takers)}`
        : `it breaks out of the part at its ${listOf(lost)}`),
    blocked.length > 0 && `its ${listOf(blocked)} is shut${by(covers)}`,
  ];
  const now = transmuted(subject, lost, blocked);
  // Turned about its own z it is sound, so only the names of its sides are wrong.
  if (
    now?.class === placement.class &&
    blocked.length > 0 &&
    sameDirection(now.frame.axes[2], placement.frame.axes[2])
  ) {
    const message = `${titleOf(subject)} faces the wrong way: its ${listOf(blocked)} should be open, but its ${listOf(lost)} is.`;
    return {
      kind: "misoriented",
      features: [shape.id],
      faces: [...lost, ...blocked],
      message,
      remedies: () => [reclassing(subject, now)],
    };
  }
  const verdict =
    now && now.class !== placement.class
      ? `has become a ${classInWords(now.class.name)}`
      : `is not the ${classInWords(placement.class.name)} that it was drawn as`;
  return {
    kind: "transmutation",
    features: [...new Set([shape.id, ...takers, ...covers])],
    faces: [...lost, ...blocked],
    message: `${titleOf(subject)} ${verdict}: ${reasons.filter(Boolean).join(", and ")}.`,
    remedies: () => [
      [...reclassing(subject, now), ...opening(subject, lost)],
      withdrawals(subject, lost, subject.walls()),
      blocked.flatMap((face) => reattachments(subject, face, covers)),
      subject.retreats(takers, true),
      subject.retreats(covers, false),
    ],
  };
};
