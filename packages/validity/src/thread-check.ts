// Checks a thread against the tables, and against the feature that has it.
import {
  diameterFor,
  formatMeasure,
  isMinorDiameter,
  isWithinMinorLimits,
  type Thread,
  threadableLength,
  threadOf,
} from "@manyview/features";
import type { JsonObject } from "@manyview/part";
import type { FixCandidate } from "./detection.ts";
import { patched } from "./fixes/edits.ts";
import { exceeds } from "./shop/limits.ts";
import type { Check, Subject } from "./subject.ts";
import { titleOf } from "./wording.ts";

interface Fault {
  readonly key: string;
  /** It follows the feature's title. */
  readonly message: string;
  readonly candidates: FixCandidate[];
}

type Rule = (subject: Subject, thread: Thread) => Fault | undefined;

/** In mm. Shops choose drills this far from the table's size, so that is no finding. */
const DRILL_TOLERANCE = 0.15;

/** In pitches. Charts for taper taps differ by this much, and a bar is turned this much undersize for a die. */
const PITCH_TOLERANCE = { taper: 0.5, outside: 0.2 };

/** A fix that rewrites the thread, and so needs a person's consent. */
const restating = ({ entry }: Subject, label: string, thread: JsonObject | null): FixCandidate => ({
  ...patched(entry, label, { thread }),
  keepsShape: true,
  waives: true,
});

const unknownSize: Rule = (subject, { sizes, callout }) =>
  sizes
    ? undefined
    : {
        key: "thread.size",
        message: `has the thread "${callout}", which is not in the thread tables. Its diameter is not checked.`,
        candidates: [restating(subject, "Remove the thread", null)],
      };

/** Stored parts rely on this reading, so it cannot be changed. */
const ambiguousSize: Rule = (subject, { sizes }) => {
  const size = subject.declaration.feature.thread?.size ?? "";
  return sizes && /^\s*#\s*1\s*un/i.test(size)
    ? {
        key: "thread.size",
        message: `has the thread "${size}", which is read as the 1 inch size ${sizes.designation}. For the number size, write #1-64 or #1-72.`,
        candidates: [restating(subject, `Write it as ${sizes.designation}`, { size: sizes.designation })],
      }
    : undefined;
};

const wrongSide: Rule = (subject, thread) => {
  const { side, sizes, callout, hand } = thread;
  if (!thread.wrongSide || !sizes) return undefined;
  const designation = sizes.designation.replace(/^Rc?/, side === "inside" ? "Rc" : "R");
  const size = hand === "left" ? `${designation}-LH` : designation;
  return {
    key: "thread.side",
    message: `has an ${side} thread, but ${callout} is an ${side === "inside" ? "outside" : "inside"} one.`,
    candidates: [restating(subject, `Change the thread to ${size}`, { size })],
  };
};

const outsideClearance: Rule = (subject, { side }) => {
  const fit = subject.declaration.feature.thread?.fit;
  return side === "inside" || fit === "tapped"
    ? undefined
    : {
        key: "thread.fit",
        message: `has an outside thread, but the fit "${fit}" is for a clearance hole.`,
        candidates: [restating(subject, "Remove the fit", { fit: null })],
      };
};

const wrongDiameter: Rule = ({ entry, placement }, thread) => {
  const [{ sizes, side, fit, tapered }, { diameter }] = [thread, placement.params];
  if (!sizes || diameter === undefined) return undefined;
  const isTapped = side === "inside" && fit === "tapped";
  if (isTapped && (isMinorDiameter(sizes, diameter) || isWithinMinorLimits(sizes, diameter))) return undefined;
  const wanted = diameterFor(thread, sizes);
  const pitches =
    side === "outside" ? PITCH_TOLERANCE.outside : tapered && fit === "tapped" ? PITCH_TOLERANCE.taper : 0;
  if (Math.abs(diameter - wanted) <= Math.max(DRILL_TOLERANCE, pitches * sizes.pitch)) return undefined;
  const what =
    side === "outside" ? "An outside thread of" : `A ${fit === "tapped" ? fit : `${fit} clearance`} hole for`;
  return {
    key: "params.diameter",
    message: `has a diameter of ${formatMeasure(diameter)}. ${what} ${sizes.designation} needs ${formatMeasure(wanted)}.`,
    candidates: [patched(entry, `Set the diameter to ${formatMeasure(wanted)}`, { params: { diameter: null } })],
  };
};

const tooLong: Rule = (subject, { side, depth }) => {
  const most = threadableLength(subject.solver);
  if (depth === undefined || most === undefined || !exceeds(depth, most)) return undefined;
  const [long, longer, feature] = side === "inside" ? ["deep", "deeper", "hole"] : ["long", "longer", "feature"];
  return {
    key: "thread.depth",
    message: `is ${formatMeasure(most)} ${long}, but its thread is ${longer}.`,
    candidates: [restating(subject, `Make the thread as ${long} as the ${feature}`, { depth: null })],
  };
};

const RULES = [unknownSize, ambiguousSize, wrongSide, outsideClearance, wrongDiameter, tooLong];

export const thread: Check = (subject) => {
  const own = subject.declaration.feature.thread && threadOf(subject.solver);
  if (!own) return undefined;
  return RULES.flatMap((rule) => rule(subject, own) ?? []).map(({ key, message, candidates }) => ({
    kind: "thread",
    key,
    features: [subject.shape.id],
    faces: ["side"],
    message: `${titleOf(subject)} ${message}`,
    fixCandidates: () => [candidates],
  }));
};
