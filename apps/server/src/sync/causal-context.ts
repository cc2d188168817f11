// What is logged with an edit about what its author had seen, so that the worker judges it alike after a restart.
import type { Role } from "@manyview/part/protocol";
import type { CausalContext, Place } from "@manyview/store";
import type { Doc } from "yjs";
import { mayWrite } from "../permissions.ts";
import { compactVector, type StateVector } from "../state-vectors.ts";
import type { WriteSet } from "../write-set.ts";
import type { Deletions } from "./deletions.ts";

/** Call this before the update is applied. A resent one was made in sight of `seen`, which may be less than `heard`. */
export function causalContextOf(
  doc: Doc,
  deletions: Deletions,
  role: Role,
  writeSet: WriteSet,
  heard: StateVector,
  seen: StateVector | undefined,
): CausalContext {
  const isWritable = ({ root }: Place): boolean => mayWrite(role, root);
  const cleared = deletions.cleared(doc, writeSet, heard).filter(isWritable);
  const vanished = seen ? deletions.vanished(writeSet, seen).filter(isWritable) : [];
  return {
    seen: compactVector(doc, seen ?? heard),
    ...(seen && { heard: compactVector(doc, heard) }),
    ...(cleared.length > 0 && { cleared }),
    ...(vanished.length > 0 && { vanished }),
  };
}
