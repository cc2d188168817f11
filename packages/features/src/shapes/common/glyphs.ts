// The bodies on which glyphs show their features. All are SVG paths in a square of 24 by 24, with y down.
import type { Glyph } from "@manyview/part";

/** A block that is cut open and seen from the side. Its top is at y = 7 and its bottom at y = 20. */
export const SECTION = "M2 7h20v13H2z";

/** A block seen from above. */
export const PLAN = "M2 4h20v16H2z";

/** A plate seen from the side, for what stands on it. Its top is at y = 15. */
export const PLATE = "M2 15h20v5H2z";

export const BLOCK: Glyph = { body: "", feature: "M3 9l6-4h12v10l-6 4H3zM3 9h12v10M15 9l6-4" };

/** A shaft that lies on its side. It runs from x = 2 to 22, between y = 6 and y = 18. */
export const SHAFT = "M2 6h20v12H2z";
