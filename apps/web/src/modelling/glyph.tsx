// A small drawing of a class: the body in grey, and the feature on it in colour.
import type { ClassDescription } from "@manyview/part";
import type { ReactNode } from "react";

export function Glyph({ description }: { description: ClassDescription | undefined }): ReactNode {
  return (
    <svg className={`glyph ${description?.nature}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={description?.glyph.body} />
      <path d={description?.glyph.feature} />
    </svg>
  );
}
