// The causal context of an edit: what its author had seen. It is logged with the edit, so that the worker merges the
// edit in the same way after a restart.
import type { Role } from "@manyview/part/protocol";
import type { CausalContext, Place } from "@manyview/store";
import type { Doc } from "yjs";
import { mayWrite } from "../permissions.ts";
import { compactVector, type StateVector } from "../state-vectors.ts";
import type { WriteSet } from "../write-set.ts";
import type { Deletions } from "./deletions.ts";

/**
 * Call this before the update is applied. `heard` is what the client had when it sent the update. `seen` is given only
 * for a resent update: it is what the client certainly had when the edit was made, and may be less.
 */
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
