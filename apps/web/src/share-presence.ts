// Publishes the user's view, selection and camera to colleagues. While following a colleague, copies theirs.
import { equalJson } from "@manyview/part";
import type { Pose } from "./server/presence.ts";
import type { Session } from "./session.ts";
import { select } from "./ui-state.ts";

export function sharePresence({ live: { presence }, ui, camera, catalogue }: Session): void {
  let shown: Pose | undefined;

  function follow(): void {
    const { followedClient, view, selected } = ui.getState();
    if (followedClient === undefined) return;
    const colleague = presence.store.getState().colleagues.find(({ client }) => client === followedClient);
    if (!colleague) {
      ui.setState({ followedClient: undefined });
      return;
    }
    const [theirs, chosen] = [colleague.view ?? view, colleague.selected ?? undefined];
    if (Object.hasOwn(catalogue, theirs) && (theirs !== view || chosen !== selected)) select(ui, chosen, theirs);
    if (!colleague.pose || equalJson(colleague.pose, shown)) return;
    shown = colleague.pose;
    camera.setPose(shown);
  }

  const publish = (): void => presence.publish({ view: ui.getState().view, selected: ui.getState().selected ?? null });
  publish();
  presence.store.subscribe(follow);
  ui.subscribe((now, before) => {
    if (now.followedClient !== before.followedClient) {
      shown = undefined;
      follow();
    }
    if (now.view !== before.view || now.selected !== before.selected) publish();
  });
  // A follower does not publish its camera. Two people who follow each other would otherwise make an endless loop.
  camera.subscribe(() => ui.getState().followedClient === undefined && presence.publish({ pose: camera.pose }));
}
