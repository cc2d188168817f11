import { type Author, ROLES, type Role } from "@manyview/part/protocol";
import { UserMinus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { AccountList } from "../accounts/account-list.tsx";
import { ExpirySelect, expiryAfter } from "../accounts/expiry.tsx";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { SecretField } from "../controls/secret-field.tsx";
import { Select, SelectField } from "../controls/select.tsx";
import { useAction } from "../controls/use-action.ts";
import { useQuery } from "../controls/use-query.ts";
import { useSession } from "../session.ts";

const ROLES_IN_WORDS: [Role, string][] = [
  ["design", "Design: edits the design view"],
  ["manufacturing", "Manufacturing: edits its own view"],
  ["viewer", "Viewer: can look and comment"],
  ["owner", "Owner: edits all views, and invites people"],
];

export function Share({ close }: { close(): void }): ReactNode {
  const { api, path, account } = useSession();
  const [name, setName] = useState("");
  const [role, setRole] = useState("manufacturing");
  const [days, setDays] = useState("");
  const [link, setLink] = useState<string>();
  const action = useAction();
  const list = useQuery(() => api.get<{ members: (Author & { role: Role })[] }>(`${path}/members`), action.busy);

  const invite = (): void =>
    action.run(async () => {
      setLink((await api.post<{ url: string }>(`${path}/invites`, { name, role, expires: expiryAfter(days) })).url);
      setName("");
    });
  const change = (method: string, id: string, body?: object): void =>
    action.run(() => api.send(method, `${path}/members/${id}`, body));

  const shareWith = (id: string): void =>
    action.run(() => api.send("PUT", `${path}/members/${id}`, { role }).then(() => setName("")));
  const roleOf = (id: string): Role | undefined => list.value?.members.find((member) => member.id === id)?.role;

  return (
    <Dialog
      title="Share this part"
      about={`${account.guest ? "" : "Find a colleague by name. "}Give each person from outside their own link, so that the history shows who did what.`}
      close={close}
    >
      <form className="stack" action={invite}>
        <SelectField label="Role" value={role} options={ROLES_IN_WORDS} choose={setRole} />
        <Input label="Their name" required value={name} change={setName} />
        {!account.guest && name.trim() && (
          <AccountList api={api} label="Colleagues" search={name}>
            {(found) =>
              roleOf(found.id) ?? (
                <Button variant="primary" aria-label={`Share with ${found.name}`} onClick={() => shareWith(found.id)}>
                  Share
                </Button>
              )
            }
          </AccountList>
        )}
        <ExpirySelect label="Link expires" days={days} choose={setDays} />
        <Button type="submit" disabled={action.busy}>
          Make a link for a guest
        </Button>
      </form>
      {link && <SecretField label="Link" text={link} />}
      <ErrorMessage>{action.error ?? list.error}</ErrorMessage>
      <ul className="item-list" aria-label="Members">
        {list.value?.members.map((member) => (
          <li key={member.id}>
            <p>{member.name}</p>
            <Select
              label={`Role of ${member.name}`}
              value={member.role}
              options={ROLES}
              choose={(chosen) => change("PUT", member.id, { role: chosen })}
            />
            <IconButton icon={UserMinus} label={`Remove ${member.name}`} onClick={() => change("DELETE", member.id)} />
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
