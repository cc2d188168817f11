// An assembly may keep its parts in other files, and only name them.
import { type Entities, nameOf } from "./entities.ts";

/** Other documents, such as drawings and specifications, are named in the same way as parts. */
const MODEL_NAME = /\.(stp|step|stpz|stpx|p21|jt|igs|iges|x_t|x_b|catpart|catproduct|sldprt|sldasm|prt|asm|ipt|iam)$/i;

/** The names of the model files that a STEP file refers to. */
export function externalFilesOf(entities: Entities): string[] {
  const names = [...entities.values()]
    .filter(({ type }) => type === "DOCUMENT_FILE" || type === "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT")
    .flatMap((entity) => nameOf(entity) ?? []);
  return [...new Set(names.filter((name) => MODEL_NAME.test(name)))];
}
