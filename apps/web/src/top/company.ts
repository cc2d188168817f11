// Tells colleagues where this person is, and in follow mode goes where one of them is.
import { equalJson } from "@manyview/part";
import { select } from "../desk.ts";
import type { Pose } from "../server/presence.ts";
import type { Session } from "../session.ts";

export function keepCompany({ live: { presence }, desk, eye, catalogue }: Session): void {
  let shown: Pose | undefined;

  function follow(): void {
    const { leader, view, selected } = desk.getState();
    if (leader === undefined) return;
    const colleague = presence.store.getState().colleagues.find(({ client }) => client === leader);
    if (!colleague) {
      desk.setState({ leader: undefined });
      return;
    }
    const [theirs, chosen] = [colleague.view ?? view, colleague.selected ?? undefined];
    if (Object.hasOwn(catalogue, theirs) && (theirs !== view || chosen !== selected)) select(desk, chosen, theirs);
    if (!colleague.pose || equalJson(colleague.pose, shown)) return;
    shown = colleague.pose;
    eye.adopt(shown);
  }

  const tell = (): void => presence.tell({ view: desk.getState().view, selected: desk.getState().selected ?? null });
  tell();
  presence.store.subscribe(follow);
  desk.subscribe((now, before) => {
    if (now.leader !== before.leader) {
      shown = undefined;
      follow();
    }
    if (now.view !== before.view || now.selected !== before.selected) tell();
  });
  // A follower keeps quiet, or two who follow each other would chase their own tails.
  eye.subscribe(() => desk.getState().leader === undefined && presence.tell({ pose: eye.pose }));
}
