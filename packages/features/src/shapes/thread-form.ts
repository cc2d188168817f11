// The helical groove of a thread that was modelled in another system. Like a freeform shape, it is kept as an extent.
import type { ThreadSide } from "@manyview/part";
import type { ShapeType } from "../feature-class.ts";
import type { Solids } from "../solids.ts";
import { freeformShape } from "./freeform.ts";

/** The standard class for each side. Its shape has the same name. */
export const THREAD_FORMS = { inside: "inside_thread_form", outside: "outside_thread_form" } as const;

export const threadFormShape =
  (side: ThreadSide) =>
  (size: string, solids: Solids): ShapeType => ({
    ...freeformShape(size, solids),
    family: THREAD_FORMS[side],
    threadForm: side,
  });
