// Transmutation: a face that must show has gone, or an entrance is wholly blocked, so the feature is another class.
import { blankOf, classify, faceAt, type Placement, sideOf } from "@manyview/features";
import { dot, SIDES } from "@manyview/geometry";
import type { Check } from "../detection.ts";
import type { Subject } from "../subject.ts";
import { by, classInWords, listOf, titleOf } from "../wording.ts";

/** What a transmuted feature now is, turned as nearly as may be the way it was. */
export function transmuted(
  { placement, model }: Subject,
  lost: readonly string[],
  blocked: readonly string[],
): Placement | undefined {
  const { class: cls, frame } = placement;
  if (!lost.every((face) => sideOf(cls, face))) return undefined;
  const open = SIDES.filter((side) => [...cls.open, ...lost].includes(faceAt(side)) && !blocked.includes(faceAt(side)));
  const subtractive = [...model.library.values()].filter(({ nature }) => nature === "subtractive");
  return classify(
    blankOf(placement),
    open,
    subtractive,
    ({ axes }) => 2 * dot(axes[2], frame.axes[2]) + dot(axes[0], frame.axes[0]),
  );
}

export const transmutation: Check = (subject) => {
  const { shape, placement, view } = subject;
  // A side that a corner radius consumes need not show.
  const present = (face: string): boolean =>
    shape.elements.some(
      ({ name, surface }) => name === face && (surface.kind === "plane" || !placement.params.cornerRadius),
    );
  const lost = placement.class.closed.filter(
    (face) => present(face) && !subject.patches(face).some((patch) => subject.shows(patch)),
  );
  const blocked = placement.class.open.filter(
    (face) => present(face) && subject.patches(face).every(({ beyond }) => beyond.isMaterial(view)),
  );
  if (lost.length + blocked.length === 0 || subject.absorbed) return undefined;

  const around = (faces: string[]) => faces.flatMap((face) => subject.patches(face));
  const cutters = subject.othersIn(
    around(lost)
      .map(({ beyond }) => beyond)
      .filter((cell) => !cell.isMaterial(view)),
    "subtractive",
  );
  const fillers = subject.othersIn(
    around(lost)
      .map(({ cell }) => cell)
      .filter((cell) => cell.isMaterial(view)),
    "additive",
  );
  const covers = subject.othersIn(
    around(blocked).map(({ beyond }) => beyond),
    "additive",
  );
  const reasons = [
    lost.length > 0 &&
      (cutters.length + fillers.length > 0
        ? `its ${listOf(lost)} is taken away${by([...cutters, ...fillers])}`
        : `it breaks out of the part at its ${listOf(lost)}`),
    blocked.length > 0 && `its ${listOf(blocked)} is shut${by(covers)}`,
  ];
  const now = transmuted(subject, lost, blocked);
  const verdict =
    now && now.class !== placement.class
      ? `has become a ${classInWords(now.class.name)}`
      : `is not the ${classInWords(placement.class.name)} that it was drawn as`;
  return {
    kind: "transmutation",
    features: [...new Set([shape.id, ...cutters, ...fillers, ...covers])],
    message: `${titleOf(subject)} ${verdict}: ${reasons.filter(Boolean).join(", and ")}.`,
  };
};
