// What is logged with an edit about what its author had seen, so that the worker judges it alike after a restart.
import type { Role } from "@manyview/part/protocol";
import type { Place, Sight } from "@manyview/store";
import type { Doc } from "yjs";
import type { Footprint } from "../footprint.ts";
import { mayWrite } from "../rights.ts";
import { horizonOf, type Vector } from "../vectors.ts";
import type { Deletions } from "./deletions.ts";

/** Call this before the update is applied. A resent one was made in sight of `seen`, which may be less than `heard`. */
export function sightOf(
  doc: Doc,
  deletions: Deletions,
  role: Role,
  footprint: Footprint,
  heard: Vector,
  seen: Vector | undefined,
): Sight {
  const isWritable = ({ root }: Place): boolean => mayWrite(role, root);
  const cleared = deletions.cleared(doc, footprint, heard).filter(isWritable);
  const vanished = seen ? deletions.vanished(footprint, seen).filter(isWritable) : [];
  return {
    seen: horizonOf(doc, seen ?? heard),
    ...(seen && { heard: horizonOf(doc, heard) }),
    ...(cleared.length > 0 && { cleared }),
    ...(vanished.length > 0 && { vanished }),
  };
}
