// What each role may change, whether by a Yjs update or by an operation.
import type { Conflict, Operation } from "@manyview/part";
import { ROOTS, readOpenViews, viewOfRoot } from "@manyview/part/document";
import {
  type Account,
  guardsAgainst,
  mayEditVariables,
  mayEditView,
  maySettle,
  type RecordedChange,
  type Role,
} from "@manyview/part/protocol";
import * as Y from "yjs";
import { isSmall } from "./limits.ts";
import { NO_UPDATE, WORKER_CLIENT } from "./replica.ts";
import { RequestError } from "./request-error.ts";
import { type WriteSet, writeSetOf } from "./write-set.ts";

export function requirePermission(allowed: boolean, role: Role, action: string): void {
  if (!allowed) throw new RequestError(403, `The ${role} role cannot ${action}.`);
}

/** What a route requires of its caller. It throws a RequestError. */
export type Requirement<Caller> = (caller: Caller) => void;

export const administratorMay =
  (action: string): Requirement<Account> =>
  ({ administrator }) => {
    if (!administrator) throw new RequestError(403, `Only the administrator can ${action}.`);
  };

export const membersMay =
  (action: string): Requirement<Account> =>
  ({ guest }) => {
    if (guest) throw new RequestError(403, `A guest cannot ${action}. The administrator can make you a member.`);
  };

export const ownersMay =
  (action: string): Requirement<{ role: Role }> =>
  ({ role }) =>
    requirePermission(role === "owner", role, action);

export const editorsMay =
  (action: string): Requirement<{ role: Role }> =>
  ({ role }) =>
    requirePermission(role !== "viewer", role, action);

export function authoriseView(role: Role, view: string): void {
  requirePermission(mayEditView(role, view), role, `edit the ${view} view`);
}

const authoriseVariables = (role: Role): void => requirePermission(mayEditVariables(role), role, "edit variables");

const authoriseName = (role: Role): void => requirePermission(role === "owner", role, "rename the part");

/**
 * The role of either side may keep either side. But only a view's own role may override its lock, formula or
 * constraint.
 */
function authoriseResolution(role: Role, conflict: Conflict, keep: string): void {
  requirePermission(maySettle(role, conflict), role, "resolve a conflict between other views");
  for (const kept of conflict.sides.filter(({ id, view }) => id === keep || view === keep))
    for (const view of guardsAgainst(conflict, kept))
      requirePermission(mayEditView(role, view), role, `override a lock, formula or constraint of the ${view} view`);
}

export function authoriseOperations(role: Role, operations: Operation[], conflicts: () => Conflict[]): void {
  requirePermission(role !== "viewer", role, "edit");
  for (const operation of operations) {
    if (operation.op === "variable") authoriseVariables(role);
    else if (operation.op !== "resolve") authoriseView(role, operation.view);
    else {
      const conflict = conflicts().find(({ id }) => id === operation.conflict);
      if (conflict) authoriseResolution(role, conflict, operation.keep);
    }
  }
}

/** Reverting a change needs the same permission as making it. */
export function authoriseChanges(role: Role, changes: RecordedChange[]): void {
  for (const change of changes) {
    if (change.kind === "feature") authoriseView(role, change.view);
    else if (change.kind === "variable") authoriseVariables(role);
    else if (change.kind === "name") authoriseName(role);
  }
}

function authoriseRoot(doc: Y.Doc, role: Role, root: string): void {
  const view = viewOfRoot(root);
  if (view !== undefined) {
    if (!readOpenViews(doc).includes(view))
      throw new RequestError(403, "The update writes to a view that is not open.");
    authoriseView(role, view);
  } else if (root === ROOTS.variables) authoriseVariables(role);
  else if (root === ROOTS.properties) authoriseName(role);
  else throw new RequestError(403, "A client can write only to views, variables and properties.");
}

/** Whether a role may write to this root map of the document. */
export function mayWrite(role: Role, root: string): boolean {
  const view = viewOfRoot(root);
  if (view !== undefined) return mayEditView(role, view);
  return root === ROOTS.variables ? mayEditVariables(role) : root === ROOTS.properties && role === "owner";
}

/** An update as it is to be applied and stored. */
export type Authorised = WriteSet & { update: Uint8Array; isEmpty: boolean };

function decode(doc: Y.Doc, received: Uint8Array): Authorised {
  try {
    // Encoding it again drops what the document already has. It also leaves nothing that two decoders could read
    // differently.
    const update = Y.diffUpdate(received, Y.encodeStateVector(doc));
    const writeSet = writeSetOf(doc, update);
    return { update, ...writeSet, isEmpty: writeSet.clients.length === 0 && writeSet.deleted.length === 0 };
  } catch (error) {
    throw error instanceof RequestError
      ? error
      : new RequestError(400, "The update is malformed: it cannot be decoded.");
  }
}

/** Throws a RequestError. */
export function authoriseUpdate(doc: Y.Doc, role: Role, received: Uint8Array): Authorised {
  // A viewer's large update is not decoded. Its first byte counts the clients with new writes. Without any, it holds
  // the old deletes that every client repeats when it connects.
  const isIgnored = role === "viewer" && !isSmall(received);
  if (isIgnored) requirePermission(received[0] === 0, role, "edit");
  const decoded = decode(doc, isIgnored ? NO_UPDATE : received);
  const { clients, written, deleted, isEmpty } = decoded;
  requirePermission(isEmpty || role !== "viewer", role, "edit");
  if (clients.includes(WORKER_CLIENT))
    throw new RequestError(403, `The client id ${WORKER_CLIENT} is reserved for the server.`);
  for (const root of new Set([...written, ...deleted].map((place) => place.root))) authoriseRoot(doc, role, root);
  return decoded;
}
