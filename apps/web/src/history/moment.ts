import { type Desk, enter } from "../desk.ts";

/** Puts the part as it stood at an entry on the stage. */
export function showMoment(desk: Desk, seq: number): void {
  const { mode } = desk.getState();
  enter(desk, { kind: "moment", seq, against: mode.kind === "moment" ? mode.against : "previous" });
}
