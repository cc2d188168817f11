import type { ReactNode } from "react";
import { useStore } from "zustand";
import { Tool } from "../controls/button.tsx";
import type { Colleague } from "../server/presence.ts";
import { useDesk, useSession } from "../session.ts";

const MOST_SHOWN = 8;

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
  const { desk } = useSession();
  const colleagues = useColleagues();
  const leader = useDesk((state) => state.leader);
  return (
    <ul className="people" aria-label="Who else is here">
      {colleagues.slice(0, MOST_SHOWN).map((colleague) => {
        const { client, account, view, selected } = colleague;
        const place = `${view ? `, in ${view}` : ""}${selected ? `, on ${selected}` : ""}`;
        return (
          <li key={client}>
            <Tool
              label={`Follow ${account.name}${place}`}
              pressed={client === leader}
              onClick={() => desk.setState({ leader: client === leader ? undefined : client })}
            >
              <Avatar {...colleague} />
            </Tool>
          </li>
        );
      })}
      {colleagues.length > MOST_SHOWN && <li className="quiet">+{colleagues.length - MOST_SHOWN}</li>}
    </ul>
  );
}
