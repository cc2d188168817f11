// A small drawing of each class: the body in grey, and the feature on it in colour.
import type { ClassDescription } from "@manyview/part";
import type { ReactNode } from "react";

const [SECTION, PLAN, PLATE] = ["M2 7h20v13H2z", "M2 4h20v16H2z", "M2 15h20v5H2z"];
const DISC = "a5 5 0 1 0 .01 0z";

const CLASSES: Record<string, [body: string, feature: string]> = {
  block: ["", "M3 9l6-4h12v10l-6 4H3zM3 9h12v10M15 9l6-4"],
  cylinder: ["", "M5 7c0-4 14-4 14 0v10c0 4-14 4-14 0zM5 7c0 4 14 4 14 0"],
  protrusion: [PLATE, "M7 6h10v9H7z"],
  rib: [PLATE, "M10 3h4v12h-4z"],
  boss: [PLATE, "M7 6c0-3 10-3 10 0v9H7zM7 6c0 3 10 3 10 0"],
  profile_protrusion: [PLATE, "M5 15V5h6l8 6v4z"],
  turned_profile: ["", "M2 5h7v3h7v2h6v4h-6v2H9v3H2z"],
  through_hole: [SECTION, "M9 7h6v13H9z"],
  blind_hole: [SECTION, "M9 7h6v7l-3 2-3-2z"],
  counterbore_hole: [SECTION, "M7 7h10v5h-3v8h-4v-8H7z"],
  countersink_hole: [SECTION, "M6 7h12l-4 4v9h-4v-9z"],
  pocket: [SECTION, "M6 7h12v7H6z"],
  passage: [SECTION, "M6 7h12v13H6z"],
  blind_slot: [PLAN, "M9 9h6v11H9z"],
  through_slot: [PLAN, "M9 4h6v16H9z"],
  gap: [SECTION, "M10 5h4v17h-4z"],
  notch: [PLAN, "M2 12h10v8H2z"],
  step: [SECTION, "M2 7h10v7H2z"],
  facing: [SECTION, "M2 7h20v4H2z"],
  v_slot: [SECTION, "M6 7h12l-6 8z"],
  round_slot: [SECTION, "M7 7h10v3a5 5 0 0 1-10 0z"],
  chamfer: [PLAN, "M12 4h10v10z"],
  fillet: [PLAN, "M10 4h12v12A12 12 0 0 0 10 4z"],
  profile_pocket: [PLAN, "M6 16V8h7l5 4v4z"],
  profile_passage: [PLAN, `M9 7h6l3 5-3 5H9l-3-5z`],
  profile_slot: [PLAN, "M9 20v-7L7 9h10l-2 4v7z"],
  profile_step: [PLAN, "M2 4h7l4 8-4 8H2z"],
  profile_notch: [PLAN, "M2 10h5l7 6v4H2z"],
  profile_facing: [SECTION, "M2 7h7v4H2zM15 7h7v4h-7z"],
  turned_cut: [PLAN, "M9 4h6v4H9zM9 16h6v4H9z"],
};

const LOOKALIKES: Record<string, string> = { stock: "block", round_stock: "cylinder", imported_solid: "block" };

export function Glyph({ description }: { description: ClassDescription | undefined }): ReactNode {
  const name = description?.name ?? "";
  const [body, feature] = CLASSES[LOOKALIKES[name] ?? name] ?? [PLAN, `M12 7${DISC}`];
  return (
    <svg className={`glyph ${description?.nature}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={body} />
      <path d={feature} />
    </svg>
  );
}
