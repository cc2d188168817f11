// Design intents: relations between features that Manyview discovers and a person confirms or dismisses.
import { z } from "zod";
import { strict } from "./schema.ts";

export const INTENT_KINDS = [
  "nested-bottom",
  "nested-side",
  "concentric",
  "co-radius",
  "coplanar",
  "parallel",
  "perpendicular",
  "same-access",
  "pattern",
  "mirror",
  "counterbore",
  "countersink",
  "t-slot",
  "crossing",
  "cut-out",
] as const;

export type IntentKind = (typeof INTENT_KINDS)[number];

/** When it stops holding, a `loose` intent warns. A `tight` one also blocks a change that comes from another view. */
const BONDS = ["loose", "tight", "dismissed"] as const;

export const bondSchema = z.enum(BONDS, `expected one of: ${BONDS.join(", ")}`);

export type Bond = z.output<typeof bondSchema>;

/** What a person has said of an intent. A view's body keeps these, by the intents' ids. */
export const decisionSchema = strict({
  kind: z.enum(INTENT_KINDS, `expected one of: ${INTENT_KINDS.join(", ")}`),
  features: z.array(z.string()).min(1),
  /** For mirror images: in how many planes they must stay so, if in more than one. */
  planes: z.int().min(2).max(3).optional(),
  bond: bondSchema,
});

export type IntentDecision = z.output<typeof decisionSchema>;

export interface IntentReport {
  id: string;
  kind: IntentKind;
  /** The whole group. Where one feature is the others' host, it comes last. */
  features: string[];
  message: string;
  /** For mirror images in several planes: how many. */
  planes?: number;
  /** Absent while it is only offered. */
  bond?: Exclude<Bond, "dismissed">;
  /** For one that is confirmed: whether it still holds. */
  holds?: boolean;
}

export type InteractionKind = "match" | "inside" | "enter" | "cross" | "general" | "adjoint" | "near" | "far";

/** How two features lie to each other. Where that is one-sided, it is the first that is inside, enters or crosses. */
export interface Interaction {
  features: [string, string];
  volume: InteractionKind;
  /** Where one is within the other: whether their boundaries are the same, touch, or lie apart. */
  boundary?: "match" | "adjoint" | "near" | "far";
  /** Their faces that lie on one surface and meet. Each pair is the first feature's and then the second's. */
  faces: { faces: [string, string]; kind: Exclude<InteractionKind, "near" | "far">; reversed?: true }[];
  /** In mm, where they are near. */
  distance?: number;
}
