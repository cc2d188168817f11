import type { Account } from "@manyview/part/protocol";
import { Check, ChevronDown } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Confirmation } from "../controls/confirmation.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { Menu, MenuHeading, MenuItem } from "../controls/menu.tsx";
import { titleOf } from "../format.ts";
import type { Api } from "../server/api.ts";
import { hasUnsavedCopies } from "../server/offline-copy.ts";
import { signOut } from "../server/sign-in.ts";
import { applyTheme, chosenTheme, THEMES } from "../theme.ts";
import { Accounts } from "./accounts.tsx";
import { Tokens } from "./tokens.tsx";

interface Props {
  api: Api;
  account: Account;
  /** Their role in the part that is open. */
  role?: string;
  children?: ReactNode;
}

export function AccountMenu({ api, account, role, children }: Props): ReactNode {
  const [theme, setTheme] = useState(chosenTheme);
  const [dialog, setDialog] = useState<"tokens" | "accounts" | "unsaved" | "offline">();
  const close = (): void => setDialog((open) => (open === "offline" ? open : undefined));
  async function leave(): Promise<void> {
    if (await signOut()) location.assign("/");
    else setDialog("offline");
  }
  const trigger = (
    <button type="button" className="icon-button account-button">
      <span>{account.name}</span> {role && <span className="muted">{role}</span>} <ChevronDown />
    </button>
  );
  return (
    <>
      <Menu trigger={trigger}>
        <MenuHeading>Appearance</MenuHeading>
        <DropdownMenu.RadioGroup
          value={theme}
          onValueChange={(chosen) => {
            applyTheme(chosen);
            setTheme(chosen);
          }}
        >
          {THEMES.map((each) => (
            <DropdownMenu.RadioItem key={each} value={each}>
              {titleOf(each)}
              <DropdownMenu.ItemIndicator>
                <Check />
              </DropdownMenu.ItemIndicator>
            </DropdownMenu.RadioItem>
          ))}
        </DropdownMenu.RadioGroup>
        <DropdownMenu.Separator />
        {children}
        {account.administrator && <MenuItem onSelect={() => setDialog("accounts")}>Accounts…</MenuItem>}
        <MenuItem onSelect={() => setDialog("tokens")}>Tokens…</MenuItem>
        <MenuItem onSelect={() => (hasUnsavedCopies() ? setDialog("unsaved") : leave())}>Sign out</MenuItem>
      </Menu>
      {dialog === "accounts" && <Accounts api={api} close={close} />}
      {dialog === "tokens" && <Tokens api={api} close={close} />}
      {dialog === "unsaved" && (
        <Confirmation
          title="Sign out and lose edits?"
          about="This browser holds edits that the server has not stored. Signing out deletes them. To keep them, open each part that you edited while offline."
          verb="Sign out"
          confirm={leave}
          close={close}
        />
      )}
      {dialog === "offline" && (
        <Dialog
          title="Signed out"
          about="This browser has forgotten your token and its copies of parts."
          close={() => location.assign("/")}
        >
          <p>The server could not be reached, so the token is not revoked. You can revoke it later, under Tokens.</p>
        </Dialog>
      )}
    </>
  );
}
