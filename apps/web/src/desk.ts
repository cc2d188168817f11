// What this person has before them: their selection, their tool, and what the stage shows. None of it is the part's.
import type { CellReport, FacePoint, Finding, MeshSurface, PlacementRequest, StoredFeature } from "@manyview/part";
import { createStore, type StoreApi } from "zustand";

/** A point of a face, as it was clicked. */
export interface Touch extends FacePoint {
  surface: MeshSurface;
}

export type Mode =
  | { kind: "model" }
  /** The next face that is clicked goes to `take`. A `placing` is previewed under the pointer. */
  | { kind: "pick"; prompt: string; take(touch: Touch): unknown; placing?: PlacementRequest }
  | { kind: "measure"; touches: Touch[] }
  | { kind: "cells"; spread: number; chosen: number }
  | { kind: "play"; count: number; running: boolean }
  /** The part at a history entry, against the one before it or the newest. */
  | { kind: "moment"; seq: number; against: "previous" | "now" };

export interface Section {
  axis: 0 | 1 | 2;
  /** How far along the part, from 0 to 1. */
  share: number;
  flipped: boolean;
}

export interface Notice {
  key: number;
  text: string;
  isProblem: boolean;
}

export type Panel = "checks" | "history" | "shop";

export interface DeskState {
  view: string;
  sideBySide: boolean;
  panel: Panel | undefined;
  /** A feature of `view`. */
  selected: string | undefined;
  mode: Mode;
  section: Section | undefined;
  showsStock: boolean;
  /** The place of a finding, a conflict or an intent. */
  spotlight: { key: string; view: string; faces: Finding["highlight"]; cells: CellReport[] } | undefined;
  /** Features as they would be after an edit that is being considered, and those that it would remove. */
  preview: { view: string; features: StoredFeature[]; removed?: StoredFeature[] } | undefined;
  /** The awareness client whose view, selection and camera this page takes over. */
  leader: number | undefined;
  dialog: "palette" | "profile" | "share" | "keys" | undefined;
  notices: Notice[];
}

export type Desk = StoreApi<DeskState>;

export const MODELLING: Mode = { kind: "model" };

const MOST_NOTICES = 3;

export const createDesk = (view: string): Desk =>
  createStore<DeskState>(() => ({
    view,
    sideBySide: false,
    panel: "checks",
    selected: undefined,
    mode: MODELLING,
    section: undefined,
    showsStock: false,
    spotlight: undefined,
    preview: undefined,
    leader: undefined,
    dialog: undefined,
    notices: [],
  }));

export const enter = (desk: Desk, mode: Mode): void => desk.setState({ mode, preview: undefined });

/** A face that was wanted for another feature, or in another view, is wanted no more. */
export function select(desk: Desk, selected: string | undefined, view = desk.getState().view): void {
  const { mode, view: before } = desk.getState();
  const ends = mode.kind === "pick" || (mode.kind === "play" && view !== before);
  desk.setState({ view, selected, spotlight: undefined, preview: undefined, ...(ends && { mode: MODELLING }) });
}

export function say(desk: Desk, text: string, isProblem = false): void {
  desk.setState(({ notices }) => {
    const notice = { key: Math.random(), text, isProblem };
    return { notices: [...notices.filter((other) => other.text !== text), notice].slice(-MOST_NOTICES) };
  });
}
