// The administrator's list of accounts.
import type { Account } from "@manyview/part/protocol";
import { Link, LogOut } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { SecretField } from "../controls/secret-field.tsx";
import { Select } from "../controls/select.tsx";
import { useAction } from "../controls/use-action.ts";
import type { Api } from "../server/api.ts";
import { AccountList } from "./account-list.tsx";

export function Accounts({ api, close }: { api: Api; close(): void }): ReactNode {
  const [name, setName] = useState("");
  const [search, setSearch] = useState("");
  const [made, setMade] = useState<{ name: string; url: string }>();
  const [revoked, setRevoked] = useState<string>();
  const action = useAction();

  const makeLink = (owner: string, path: string, body: object): void =>
    action.run(async () => {
      setMade({ name: owner, url: (await api.post<{ url: string }>(path, body)).url });
      setRevoked(undefined);
      setName("");
    });
  const revoke = (account: Account): void =>
    action.run(async () => {
      await api.send("DELETE", `/accounts/${account.id}/tokens`);
      setMade(undefined);
      setRevoked(account.name);
    });

  return (
    <Dialog
      title="Accounts"
      about="A member can add parts, and colleagues can find them by name. A guest has only the parts that they were invited to."
      close={close}
    >
      <form className="stack" action={() => makeLink(name, "/accounts", { name })}>
        <Input label="Name" required value={name} change={setName} />
        <Button type="submit" variant="primary" disabled={action.busy}>
          Add a member
        </Button>
      </form>
      {made && (
        <>
          <p role="status">This link signs in as {made.name}.</p>
          <SecretField label="Link" text={made.url} />
        </>
      )}
      {revoked && <p role="status">All links and tokens of {revoked} have been revoked.</p>}
      <ErrorMessage>{action.error}</ErrorMessage>
      <Input label="Search" type="search" value={search} change={setSearch} />
      <AccountList api={api} label="Accounts" search={search} revision={action.busy}>
        {(account) => (
          <>
            <Select
              label={`Kind of ${account.name}`}
              value={account.guest ? "guest" : "member"}
              options={["member", "guest"]}
              choose={(kind) =>
                action.run(() => api.send("PUT", `/accounts/${account.id}`, { guest: kind === "guest" }))
              }
            />
            <IconButton
              icon={Link}
              label={`Make a link for ${account.name}`}
              onClick={() =>
                makeLink(account.name, `/accounts/${account.id}/tokens`, { label: "From the administrator" })
              }
            />
            <IconButton icon={LogOut} label={`Revoke all tokens of ${account.name}`} onClick={() => revoke(account)} />
          </>
        )}
      </AccountList>
    </Dialog>
  );
}
