// Checks of the constraints that an author or a class states, and of features that are not fully placed.
import {
  attempt,
  checkedConstraints,
  classEvaluator,
  constraintViolation,
  type Evaluate,
  ifPlaceable,
  Unplaceable,
} from "@manyview/features";
import { roundTo } from "@manyview/geometry";
import type { CheckedConstraint } from "@manyview/part";
import type { Detection, FixCandidate } from "./detection.ts";
import { patched, resized } from "./fixes/edits.ts";
import type { Check, Subject } from "./subject.ts";
import { by, listOf, titleOf } from "./wording.ts";

type Violation = Pick<Detection, "message" | "faces"> & { causes?: string[]; candidate?: FixCandidate[] };

function semanticViolation(
  subject: Subject,
  { face, boundary, extent }: CheckedConstraint & { type: "semantic" },
): Violation | undefined {
  const cellFaces = subject.cellFaces(face);
  // As in the validity paper, a cell face is additive where it lies on the boundary of the part.
  const required = boundary === "on" ? "additive" : "subtractive";
  const wrong = cellFaces.filter((cellFace) => cellFace.nature(subject.view) !== required);
  if (extent === "completely" ? wrong.length === 0 && cellFaces.length > 0 : wrong.length < cellFaces.length)
    return undefined;

  const cells = wrong.flatMap(({ cell, partner }) => (partner ? [cell, partner.cell] : [cell]));
  const causes = (["subtractive", "additive"] as const).flatMap((nature) =>
    subject.othersIn(
      cells.filter((cell) => cell.nature(subject.view) === nature),
      nature,
    ),
  );
  const wanted = `${extent === "completely" ? "All" : "Some"} of its ${face} must be ${boundary === "on" ? "a face of the part" : "open"}`;
  const amount = extent === "completely" ? "some" : "all";
  const found =
    cellFaces.length === 0
      ? "it has no such face"
      : `${amount} of it is ${boundary === "on" ? `removed${by(causes)}` : "closed"}`;
  return { message: `${wanted}, but ${found}.`, faces: [face], causes };
}

function measureViolation(subject: Subject, constraint: CheckedConstraint, evaluate: Evaluate): Violation | undefined {
  const violation = ifPlaceable(() => constraintViolation(subject.placement, constraint, evaluate) ?? null);
  if (violation === null) return undefined;
  const { message = "One of its values cannot be calculated.", parameter, limit } = violation ?? {};
  return {
    message,
    candidate:
      parameter === undefined || limit === undefined ? [] : resized(subject.model, subject.entry, parameter, limit),
  };
}

export const statedConstraints: Check = (subject) =>
  checkedConstraints(subject.declaration).flatMap(({ name, ofClass, constraint }): Detection[] => {
    const key = `constraints.${name}`;
    const evaluate: Evaluate = ofClass
      ? classEvaluator(subject.placement)
      : (value, measure) => subject.solver.evaluate(value, key, measure);
    const violation =
      constraint.type === "semantic"
        ? semanticViolation(subject, constraint)
        : measureViolation(subject, constraint, evaluate);
    if (!violation) return [];
    const linked = subject.declaration.links.find((link) => !ofClass && link.key === key)?.features ?? [];
    const causes = violation.causes ?? [...new Set(linked)];
    const drop = {
      ...patched(subject.entry, `Remove the constraint "${name}"`, { constraints: { [name]: null } }),
      keepsShape: true,
      waives: true,
      certain: true,
    };
    return [
      {
        kind: constraint.type,
        key: ofClass ? `class.${name}` : key,
        features: [subject.shape.id, ...causes],
        faces: violation.faces,
        message: `${titleOf(subject)} breaks the constraint "${name}"${ofClass ? " of its class" : ""}. ${violation.message}`,
        fixCandidates: () => [
          ofClass ? [] : [drop],
          violation.candidate ?? [],
          subject.movingClear(violation.causes ?? [], false),
        ],
      },
    ];
  });

export const underConstraint: Check = (subject) => {
  const { entry, declaration, model } = subject;
  const [first] = entry.instances;
  const { placement } = entry;
  const loose =
    first?.id === subject.shape.id && !declaration.feature.at?.origin
      ? (ifPlaceable(() => subject.solver.looseAxes()) ?? [])
      : [];
  if (!placement || loose.length === 0) return undefined;
  const held = declaration.links.filter(({ faces }) => faces.length > 0).map(({ key }) => key);
  const origin = placement.frame.origin.map((value) => roundTo(value / model.surroundings().unit));
  return {
    kind: "under-constraint",
    features: [subject.shape.id],
    message: `${titleOf(subject)} has no position along its ${listOf(loose.map((axis) => "xyz".charAt(axis)))}.${held.length > 0 ? ` It is placed only by ${listOf(held)}.` : ""}`,
    fixCandidates: () => [
      [{ ...patched(entry, "Keep it where it is now", { at: { origin } }), keepsShape: true, certain: true }],
    ],
  };
};

/** The shop's checks ignore a length that they cannot work out, so its author must be told. */
export const unknownLength: Check = (subject) =>
  subject.declaration.shopFormulas.flatMap(([key, formula]): Detection[] => {
    const length = attempt(() => subject.solver.evaluate(formula, key, "length"));
    if (!(length instanceof Unplaceable)) return [];
    const [group = "", name = ""] = key.split(".");
    const candidate = patched(subject.entry, `Remove ${key}`, { [group]: { [name]: null } });
    return [
      {
        kind: "unknown-length",
        key,
        features: [subject.shape.id],
        message: `${titleOf(subject)} has a ${key} that cannot be calculated, so the checks ignore it. ${length.message}`,
        fixCandidates: () => [[{ ...candidate, keepsShape: true, certain: true, waives: true }]],
      },
    ];
  });
