import type { ReactNode } from "react";
import { useStore } from "zustand";
import { IconButton } from "../controls/button.tsx";
import type { Colleague } from "../server/presence.ts";
import { useSession, useUi } from "../session.ts";

const MAX_AVATARS = 8;

export const useColleagues = (): Colleague[] => useStore(useSession().live.presence.store, (state) => state.colleagues);

export function Avatar({ account, colour }: Colleague): ReactNode {
  const initials = account.name.split(/\s+/, 2).map((word) => /[\p{L}\d]/u.exec(word)?.[0] ?? "");
  return (
    <span
      className="avatar"
      role="img"
      aria-label={account.name}
      data-initials={initials.join("").toUpperCase()}
      style={{ background: colour }}
    />
  );
}

export function People(): ReactNode {
  const { ui } = useSession();
  const colleagues = useColleagues();
  const followedClient = useUi((state) => state.followedClient);
  return (
    <ul className="people" aria-label="Who else is here">
      {colleagues.slice(0, MAX_AVATARS).map((colleague) => {
        const { client, account, view, selected } = colleague;
        const place = `${view ? `, in ${view}` : ""}${selected ? `, on ${selected}` : ""}`;
        return (
          <li key={client}>
            <IconButton
              label={`Follow ${account.name}${place}`}
              pressed={client === followedClient}
              onClick={() => ui.setState({ followedClient: client === followedClient ? undefined : client })}
            >
              <Avatar {...colleague} />
            </IconButton>
          </li>
        );
      })}
      {colleagues.length > MAX_AVATARS && <li className="muted">+{colleagues.length - MAX_AVATARS}</li>}
    </ul>
  );
}
