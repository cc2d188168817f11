// Who else is on the part, and where they are looking.
import { ROLES } from "@manyview/part/protocol";
import type { Awareness } from "y-protocols/awareness";
import { z } from "zod";
import { createStore } from "zustand";

const point = z.tuple([z.number(), z.number(), z.number()]).readonly();

/** These values come from other clients and cannot be trusted. Only `account` is filled in by the server. */
const stateSchema = z.object({
  account: z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES) }),
  view: z.string().nullish().catch(null),
  selected: z.string().nullish().catch(null),
  cursor: point.nullish().catch(null),
  pose: z.object({ target: point, direction: point, radius: z.number().positive() }).nullish().catch(null),
});

export type Colleague = z.output<typeof stateSchema> & { client: number; colour: string };
export type Pose = NonNullable<Colleague["pose"]>;
type LocalPresence = Omit<z.output<typeof stateSchema>, "account">;

/** Each is dark enough for white text. */
const COLOURS = ["#0f766e", "#a21caf", "#b45309", "#4d7c0f", "#be123c", "#6d28d9"];

/** A moving cursor is sent this often. */
const INTERVAL_MS = 80;

export class Presence {
  readonly store = createStore<{ colleagues: Colleague[] }>(() => ({ colleagues: [] }));
  #awareness: Awareness | undefined;
  #own: LocalPresence = {};
  #timer: number | undefined;

  bind(awareness: Awareness): void {
    this.#awareness = awareness;
    awareness.setLocalState(this.#own);
    awareness.on("change", (_: unknown, origin: unknown) => {
      if (origin === "local") return;
      const colleagues = [...awareness.getStates()].flatMap(([client, state]) => {
        const { data } = stateSchema.safeParse(state);
        const colour = COLOURS[Number.parseInt(data?.account.id.slice(-4) ?? "", 16) % COLOURS.length] ?? "";
        return data && client !== awareness.clientID ? [{ ...data, client, colour }] : [];
      });
      this.store.setState({ colleagues });
    });
  }

  publish(changes: LocalPresence): void {
    this.#own = { ...this.#own, ...changes };
    this.#timer ??= window.setTimeout(() => {
      this.#timer = undefined;
      this.#awareness?.setLocalState(this.#own);
    }, INTERVAL_MS);
  }
}
