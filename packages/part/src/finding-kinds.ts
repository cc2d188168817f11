export type Severity = "error" | "warning" | "info";

interface KindTraits {
  /** A feature's `forbid` raises it to an error. */
  readonly severity: Severity;
  /** Whether it is about the shop's limits. Such findings are slow to find, so only a report asks for them. */
  readonly shop?: true;
}

const ERROR: KindTraits = { severity: "error" };
const WARNING: KindTraits = { severity: "warning" };
const INFO: KindTraits = { severity: "info" };
const SHOP: KindTraits = { severity: "warning", shop: true };

/** Every kind of finding. The names are stored in part files and histories, so none is ever renamed. */
export const FINDING_KINDS = {
  transmutation: ERROR,
  closure: ERROR,
  disconnection: ERROR,
  "boundary-clearance": WARNING,
  "volume-clearance": WARNING,
  absorption: WARNING,
  splitting: INFO,
  geometric: INFO,
  dimension: ERROR,
  algebraic: ERROR,
  semantic: ERROR,
  thread: WARNING,
  "likely-thread": INFO,
  "unknown-length": WARNING,
  misoriented: WARNING,
  cycle: ERROR,
  "missing-reference": ERROR,
  "over-constraint": ERROR,
  "under-constraint": WARNING,
  unreadable: ERROR,
  "notched-corner": WARNING,
  "partial-pattern": WARNING,
  oversize: INFO,
  mergeable: INFO,
  intent: WARNING,
  "thin-wall": SHOP,
  "deep-hole": SHOP,
  "deep-pocket": SHOP,
  "narrow-pocket": SHOP,
  "sharp-corner": SHOP,
  "nonstandard-drill": SHOP,
  "thread-length": SHOP,
  "no-access": SHOP,
  tool: SHOP,
} as const satisfies Record<string, KindTraits>;

export type FindingKind = keyof typeof FINDING_KINDS;

const SHOP_KINDS = new Set(Object.entries(FINDING_KINDS).flatMap(([kind, { shop }]) => (shop ? [kind] : [])));

export const isShopKind = (kind: string): boolean => SHOP_KINDS.has(kind);
