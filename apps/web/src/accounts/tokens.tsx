import type { TokenSummary } from "@manyview/part/protocol";
import { type ReactNode, useState } from "react";
import { Button } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { SecretField } from "../controls/secret-field.tsx";
import { useAction } from "../controls/use-action.ts";
import { useQuery } from "../controls/use-query.ts";
import { formatTime } from "../format.ts";
import type { Api } from "../server/api.ts";
import { ExpirySelect, expiryAfter } from "./expiry.tsx";

const PATH = "/accounts/me/tokens";

export function Tokens({ api, close }: { api: Api; close(): void }): ReactNode {
  const [label, setLabel] = useState("");
  const [days, setDays] = useState("");
  const [made, setMade] = useState<{ token: string }>();
  const action = useAction();
  const list = useQuery(() => api.get<{ tokens: TokenSummary[] }>(PATH), action.busy);
  const make = (): void => action.run(async () => setMade(await api.post(PATH, { label, expires: expiryAfter(days) })));

  return (
    <Dialog
      title="Your tokens"
      about="A token signs you in, or lets a script act as you. If you revoke a token, it stops working at once."
      close={close}
    >
      <form className="stack" action={make}>
        <Input label="Label" required placeholder="What it is for" value={label} change={setLabel} />
        <ExpirySelect days={days} choose={setDays} />
        <Button type="submit" variant="primary" disabled={action.busy}>
          Make a token
        </Button>
      </form>
      {made && <SecretField label="Token" text={made.token} />}
      <ErrorMessage>{action.error ?? list.error}</ErrorMessage>
      <ul className="item-list" aria-label="Tokens">
        {list.value?.tokens.toReversed().map(({ id, label: name, created, expires }) => (
          <li key={id}>
            <p>
              {name}
              <span className="muted">
                {formatTime(created)}
                {expires && ` until ${formatTime(expires)}`}
              </span>
            </p>
            <Button onClick={() => action.run(() => api.send("DELETE", `${PATH}/${id}`))}>Revoke</Button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
