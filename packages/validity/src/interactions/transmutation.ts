// Transmutation: a face that must show has gone, or an entrance is wholly blocked, so the feature is another class.
import {
  classify,
  type FeatureClass,
  faceAt,
  isSingle,
  keepingDependents,
  type Placement,
  placeAs,
  reclassify,
  sideOf,
  withoutClass,
} from "@manyview/features";
import { nearnessTo, SIDES, sameDirection, sameOrientation } from "@manyview/geometry";
import { equalJson, isObject, type Json } from "@manyview/part";
import type { FixCandidate } from "../detection.ts";
import { patched } from "../fixes/edits.ts";
import { pullingBack, reattachments } from "../fixes/reshape.ts";
import type { Check, Subject } from "../subject.ts";
import { by, classInWords, isOrAre, listOf, titleOf } from "../wording.ts";

/** What a transmuted feature now is. Its orientation is as near to the old one as possible. */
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
  } = withoutClass(placement);
  // A drill point that has broken through leaves no trace.
  const unclassified = {
    ...rest,
    params: tipAngle === undefined || lost.includes("bottom") ? flat : { ...flat, tipAngle },
  };
  if (blocked.length === 0 && lost.every((face) => cls.shape.optionalFaces?.includes(face)))
    return placeAs(unclassified, cls);
  const open = SIDES.filter((side) => [...cls.open, ...lost].includes(faceAt(side)) && !blocked.includes(faceAt(side)));
  const kin = [...model.library.values()].filter(
    (each) =>
      each.nature === "subtractive" &&
      (each.openWalls === cls.openWalls || each.openWalls === "any") &&
      each.profile === cls.profile,
  );
  return classify(unclassified, open, kin, nearnessTo(frame));
}

function changingClass({ model, entry, placement }: Subject, now: Placement | undefined): FixCandidate[] {
  const first = entry.placement;
  if (!now || !first) return [];
  // A pattern changes class as a whole, so its instances must keep their frames.
  const wanted = isSingle(entry) ? now : { ...now, frame: first.frame };
  if (wanted !== now && !sameOrientation(placement.frame, now.frame)) return [];
  const action =
    now.params.tipAngle === placement.params.tipAngle
      ? `Turn "${entry.id}" to face its opening`
      : `Drill "${entry.id}" all the way through`;
  const label = now.class === placement.class ? action : `Change "${entry.id}" to a ${classInWords(now.class.name)}`;
  return [
    {
      label,
      keepsShape: true,
      edits: keepingDependents(model, new Map([[entry.id, reclassify(model, entry.stored, first, wanted, true)]])),
    },
  ];
}

/** Marks the lost walls of a profile as open. */
function opening({ model, entry, declaration: { class: cls } }: Subject, lost: readonly string[]): FixCandidate[] {
  const outline = isObject(entry.stored.profile) ? entry.stored.profile.outline : undefined;
  if (!Array.isArray(outline) || cls.open.includes("bottom") || lost.some((face) => sideOf(cls, face))) return [];
  const opened = outline.map((segment, index): Json => {
    const stated = isObject(segment) ? segment : { to: segment };
    return lost.includes(String(stated.name ?? `wall${index || outline.length}`)) ? { ...stated, open: true } : segment;
  });
  const takesOpenWalls = ({ shape, open, openWalls, profile }: FeatureClass): boolean =>
    shape.family === cls.shape.family &&
    equalJson(open, cls.open) &&
    !profile &&
    (openWalls === "some" || openWalls === "any");
  const next = cls.openWalls === "none" ? [...model.library.values()].find(takesOpenWalls) : undefined;
  if (cls.openWalls === "none" && !next) return [];
  const patch = { profile: { outline: opened }, ...(next && { class: next.name }) };
  return [{ ...patched(entry, `Mark ${listOf(lost)} of "${entry.id}" as open`, patch), keepsShape: true }];
}

export const transmutation: Check = (subject) => {
  const { shape, placement, view, semantics } = subject;
  // A face that a corner radius or a floor radius consumes need not show.
  const present = (face: string): boolean =>
    (!placement.params.floorRadius || subject.patches(face).length > 0) &&
    shape.elements.some(
      ({ name, surface }) => name === face && (surface.kind === "plane" || !placement.params.cornerRadius),
    );
  const removersOf = (faces: readonly string[]): string[] => {
    const gone = faces.flatMap((face) => subject.patches(face));
    const emptied = gone.map(({ beyond }) => beyond).filter((cell) => !cell.isMaterial(view));
    return [...subject.othersIn(emptied, "subtractive"), ...subject.fillersOf(gone.map(({ cell }) => cell))];
  };
  const lost = semantics.closed.filter(
    (face) =>
      present(face) &&
      !subject.patches(face).some((patch) => subject.shows(patch)) &&
      !subject.onlyBlends(removersOf([face])),
  );
  const closedOff = (face: string): boolean =>
    subject.patches(face).length > 0 && subject.patches(face).every(({ beyond }) => beyond.isMaterial(view));
  const blocked = semantics.open.filter(closedOff);
  if (lost.length + blocked.length === 0 || subject.absorbed) return undefined;

  const removers = removersOf(lost);
  const covers = subject.othersIn(
    blocked.flatMap((face) => subject.patches(face)).map(({ beyond }) => beyond),
    "additive",
  );
  const reasons = [
    lost.length > 0 &&
      (removers.length > 0
        ? `Its ${listOf(lost)} ${isOrAre(lost)} removed${by(removers)}.`
        : `It breaks out of the part at its ${listOf(lost)}.`),
    blocked.length > 0 && `Its ${listOf(blocked)} ${isOrAre(blocked)} covered${by(covers)}.`,
  ];
  const now = transmuted(subject, lost, blocked);
  // If turning it about its own z makes it valid, only the names of its sides are wrong.
  if (
    now?.class === placement.class &&
    blocked.length > 0 &&
    sameDirection(now.frame.axes[2], placement.frame.axes[2])
  ) {
    const message = `${titleOf(subject)} faces the wrong way. It should be open at its ${listOf(blocked)}, but ${lost.length > 0 ? `it is open at its ${listOf(lost)}` : "that is covered"}.`;
    return {
      kind: "misoriented",
      features: [shape.id],
      faces: [...lost, ...blocked],
      message,
      fixCandidates: () => [changingClass(subject, now)],
    };
  }
  const result =
    now && now.class !== placement.class
      ? `has become a ${classInWords(now.class.name)}`
      : `is no longer a ${classInWords(placement.class.name)}`;
  return {
    kind: "transmutation",
    features: [...new Set([shape.id, ...removers, ...covers])],
    faces: [...lost, ...blocked],
    message: `${titleOf(subject)} ${result}. ${reasons.filter(Boolean).join(" ")}`,
    fixCandidates: () => [
      [...changingClass(subject, now), ...opening(subject, lost)],
      pullingBack(subject, lost, subject.visiblePatches()),
      blocked.flatMap((face) => reattachments(subject, face, covers)),
      subject.movingClear(removers, true),
      subject.movingClear(covers, false),
    ],
  };
};
