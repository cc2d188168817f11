// The UI state of one browser window: the selection, the mode, and what the viewport shows. It is not part of the
// shared document.
import type { CellReport, FacePoint, Finding, MeshSurface, PlacementRequest, StoredFeature } from "@manyview/part";
import { createStore, type StoreApi } from "zustand";

/** The point where a face was clicked or pointed at. */
export interface FaceHit extends FacePoint {
  surface: MeshSurface;
}

export type Mode =
  | { kind: "model" }
  /** The next face that is clicked is passed to `take`. If there is a `placing`, it is previewed under the pointer. */
  | { kind: "pick"; prompt: string; take(hit: FaceHit): unknown; placing?: PlacementRequest }
  | { kind: "measure"; hits: FaceHit[] }
  | { kind: "cells"; spread: number; chosen: number }
  | { kind: "play"; count: number; running: boolean }
  /** Shows the part at a history entry, compared with the previous entry or with the newest. */
  | { kind: "history"; seq: number; against: "previous" | "now" };

export interface Section {
  axis: 0 | 1 | 2;
  /** How far along the part, from 0 to 1. */
  fraction: number;
  flipped: boolean;
}

export interface UiNotification {
  key: number;
  text: string;
  isError: boolean;
}

export type Panel = "checks" | "history" | "shop";

export interface UiState {
  view: string;
  sideBySide: boolean;
  panel: Panel | undefined;
  /** A feature of `view`. */
  selected: string | undefined;
  mode: Mode;
  section: Section | undefined;
  showsStock: boolean;
  /** The faces and cells of the finding, conflict or intent that was clicked. */
  highlight: { key: string; view: string; faces: Finding["highlight"]; cells: CellReport[] } | undefined;
  /** An edit that is not committed yet: the features as they would be, and those that it would remove. */
  preview: { view: string; features: StoredFeature[]; removed?: StoredFeature[] } | undefined;
  /** The awareness client id of the colleague whose view, selection and camera this window copies. */
  followedClient: number | undefined;
  dialog: "palette" | "profile" | "share" | "keys" | undefined;
  notifications: UiNotification[];
}

export type UiStore = StoreApi<UiState>;

export const MODELLING: Mode = { kind: "model" };

const MAX_NOTIFICATIONS = 3;

export const createUiStore = (view: string): UiStore =>
  createStore<UiState>(() => ({
    view,
    sideBySide: false,
    panel: "checks",
    selected: undefined,
    mode: MODELLING,
    section: undefined,
    showsStock: false,
    highlight: undefined,
    preview: undefined,
    followedClient: undefined,
    dialog: undefined,
    notifications: [],
  }));

export const setMode = (ui: UiStore, mode: Mode): void => ui.setState({ mode, preview: undefined });

/** Also cancels picking, because the face was being picked for the previous selection. */
export function select(ui: UiStore, selected: string | undefined, view = ui.getState().view): void {
  const { mode, view: before } = ui.getState();
  const ends = mode.kind === "pick" || (mode.kind === "play" && view !== before);
  ui.setState({ view, selected, highlight: undefined, preview: undefined, ...(ends && { mode: MODELLING }) });
}

export function notify(ui: UiStore, text: string, isError = false): void {
  ui.setState(({ notifications }) => {
    const notification = { key: Math.random(), text, isError };
    return {
      notifications: [...notifications.filter((other) => other.text !== text), notification].slice(-MAX_NOTIFICATIONS),
    };
  });
}
