import type { Account } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { ErrorMessage } from "../controls/error-message.tsx";
import { useQuery } from "../controls/use-query.ts";
import type { Api } from "../server/api.ts";

/** To reach the others, type more of the name. */
const MAX_SHOWN = 20;

interface Props {
  api: Api;
  label: string;
  search: string;
  /** The list is read again when this changes. */
  revision?: unknown;
  /** The controls of one row. */
  children(account: Account): ReactNode;
}

/** The accounts whose name or email address has the words of `search`. */
export function AccountList({ api, label, search, revision, children }: Props): ReactNode {
  const query = new URLSearchParams({ name: search });
  const { value, error } = useQuery(() => api.get<{ accounts: Account[] }>(`/accounts?${query}`), [search, revision]);
  const { accounts = [] } = value ?? {};
  return (
    <>
      <ErrorMessage>{error}</ErrorMessage>
      <ul className="item-list" aria-label={label}>
        {accounts.slice(0, MAX_SHOWN).map((account) => (
          <li key={account.id}>
            <p>
              {account.name}
              <span className="muted">{account.email ?? (account.guest && "Invited by a link")}</span>
            </p>
            {children(account)}
          </li>
        ))}
      </ul>
      {accounts.length > MAX_SHOWN && (
        <p className="muted">And {accounts.length - MAX_SHOWN} more. Type more of the name.</p>
      )}
      {value && search.trim() && accounts.length === 0 && <p className="muted">No colleague has that name.</p>}
    </>
  );
}
