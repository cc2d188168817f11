import { type FindingKind, featureOf, splitFaceReference } from "@manyview/part";

/** The features whose faces these are. */
export const ownersOf = (...faces: string[]): string[] => [
  ...new Set(faces.map((face) => featureOf(splitFaceReference(face).feature))),
];

export interface FailureDetails {
  /** The other features involved. */
  readonly causes?: readonly string[];
  /** The flat keys of the constraints or values at fault, such as `attach.top`. */
  readonly keys?: readonly string[];
  /** The nearest value that the first key could have, in mm or degrees. */
  readonly limit?: number;
}

/** Why a feature has no shape. It becomes a finding; the feature is kept. */
export class Unplaceable extends Error {
  readonly kind: Extract<FindingKind, "dimension" | "cycle" | "missing-reference" | "over-constraint" | "unreadable">;
  readonly details: FailureDetails;

  constructor(kind: Unplaceable["kind"], message: string, details: FailureDetails = {}) {
    super(message);
    this.kind = kind;
    this.details = details;
  }
}

/** The result of some work, or the reason why there is none. */
export function attempt<T>(work: () => T): T | Unplaceable {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unplaceable) return error;
    throw error;
  }
}

export function ifPlaceable<T>(work: () => T): T | undefined {
  const result = attempt(work);
  return result instanceof Unplaceable ? undefined : result;
}
