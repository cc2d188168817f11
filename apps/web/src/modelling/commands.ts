// The commands that edit features. A command that cannot run throws an error that says why.
import {
  asText,
  type ClassDescription,
  featureOf,
  type PlacementRequest,
  type Report,
  type StoredFeature,
} from "@manyview/part";
import { viewMap, writeWhole } from "@manyview/part/document";
import type { Reversal } from "@manyview/part/protocol";
import { titleOf } from "../format.ts";
import { readOnlyReason, type Session } from "../session.ts";
import { type FaceHit, MODELLING, notify, select, setMode } from "../ui-state.ts";

/** The features of the active view. Throws if the user may not edit them. */
function editable({ live, ui }: Session): { view: string; features: StoredFeature[]; chosen?: StoredFeature } {
  const [state, { view, mode, selected }] = [live.store.getState(), ui.getState()];
  const [reason, features] = [readOnlyReason(state, { mode }, view), state.part?.views[view]?.features];
  if (reason !== undefined || !features) throw new Error(reason ?? `The ${view} view is not open.`);
  return { view, features, chosen: features.find(({ id }) => id === selected) };
}

/** Leaves space for the number within the longest id that a part file allows. */
const MAX_STEM_LENGTH = 90;

/** An id that is not taken: `hole_1`, `hole_2` and so on. */
function freshId(features: StoredFeature[], name: string): string {
  const [stem, taken] = [name.replace(/_\d+$/, "").slice(0, MAX_STEM_LENGTH), new Set(features.map(({ id }) => id))];
  let count = 1;
  while (taken.has(`${stem}_${count}`)) count++;
  return `${stem}_${count}`;
}

export function write({ live, ui }: Session, view: string, feature: StoredFeature): void {
  live.edit((doc) => writeWhole(doc, view, feature));
  ui.setState({ preview: undefined });
}

async function place(session: Session, placing: PlacementRequest): Promise<void> {
  const { view } = editable(session);
  const proposed = await session.query<StoredFeature>("propose", { view, placing });
  // A colleague may have taken the id while the user was choosing a face.
  const { features } = editable(session);
  const isTaken = placing.id !== placing.like && features.some(({ id }) => id === placing.id);
  const feature: StoredFeature = isTaken ? { ...proposed, id: freshId(features, placing.id) } : proposed;
  write(session, view, feature);
  select(session.ui, feature.id, view);
  if (feature.profile && placing.like === undefined) session.ui.setState({ dialog: "profile" });
}

const spotOf = ({ face, point }: FaceHit): PlacementRequest["spot"] => ({ face, point });

function placeByClick(session: Session, placing: PlacementRequest, what: string): void {
  const isBlend = session.describe(placing.class, session.ui.getState().view)?.source === "edge";
  const prompt = `Click a face${isBlend ? " near an edge" : ""} to ${what}`;
  setMode(session.ui, {
    kind: "pick",
    prompt,
    placing,
    take(hit) {
      // The user may have chosen the whole loop since.
      const { mode } = session.ui.getState();
      return place(session, { ...placing, ...(mode.kind === "pick" && mode.placing), spot: spotOf(hit) });
    },
  });
}

export function openPalette(session: Session): void {
  editable(session);
  session.ui.setState({ dialog: "palette" });
}

export async function add(session: Session, { name, body }: ClassDescription): Promise<void> {
  const { features } = editable(session);
  select(session.ui, undefined);
  if (body && features.length === 0) return place(session, { id: "base", class: name });
  const stem = name === "turned_profile" ? "turning" : name.replace(/.*_/, "");
  placeByClick(session, { id: freshId(features, stem), class: name }, `place the ${titleOf(name).toLowerCase()}`);
}

export function duplicateSelected(session: Session): void {
  const { features, chosen } = editable(session);
  if (!chosen) return;
  const placing = { id: freshId(features, chosen.id), class: asText(chosen.class), like: chosen.id };
  placeByClick(session, placing, `place a copy of ${chosen.id}`);
}

export const move = (session: Session, { id, class: name }: StoredFeature): void =>
  placeByClick(session, { id, class: asText(name), like: id }, `move ${id} there`);

export const addEdges = (session: Session, { id, class: name }: StoredFeature, loop: boolean): void =>
  placeByClick(session, { id, class: asText(name), like: id, extend: true, loop }, `add it to ${id}`);

export const reclassify = (session: Session, { id }: StoredFeature, name: string): Promise<void> =>
  place(session, { id, class: name, like: id });

export function removeSelected(session: Session): void {
  if (session.ui.getState().selected === undefined) return;
  const { view, chosen } = editable(session);
  if (!chosen) return;
  session.live.edit((doc) => viewMap(doc, view).delete(chosen.id));
  select(session.ui, undefined);
  notify(session.ui, `Deleted ${chosen.id}. Undo brings it back.`);
}

export function pickFace({ ui }: Session, prompt: string, take: (hit: FaceHit) => void): void {
  setMode(ui, {
    kind: "pick",
    prompt,
    take(hit) {
      take(hit);
      setMode(ui, MODELLING);
    },
  });
}

export const undoOrRedo = (session: Session, reversal: Reversal): Promise<unknown> => session.post(`/${reversal}`);

export async function openView(session: Session, view: string): Promise<void> {
  const { views } = await session.post<Report>(`/views/${view}`);
  const count = new Set(views[view]?.features.map(({ id }) => featureOf(id))).size;
  notify(session.ui, `Found ${count} ${count === 1 ? "feature" : "features"}. Press Play to see them one by one.`);
}

/** Asks for two faces, one after the other. `check` returns a face's name, or throws if the face is not suitable. */
export function pickFaces(
  session: Session,
  purpose: string,
  check: (hit: FaceHit) => string,
  take: (faces: [string, string], last: FaceHit) => void,
): void {
  setMode(session.ui, {
    kind: "pick",
    prompt: `Click the first of two faces ${purpose}`,
    take(hit) {
      const first = check(hit);
      pickFace(session, `Now click the face opposite ${first}`, (second) => take([first, check(second)], second));
    },
  });
}
