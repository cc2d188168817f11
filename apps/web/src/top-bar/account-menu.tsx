import type { Account } from "@manyview/part/protocol";
import { Check, ChevronDown } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Menu, MenuHeading, MenuItem } from "../controls/menu.tsx";
import { titleOf } from "../format.ts";
import type { Api } from "../server/api.ts";
import { signOut } from "../server/sign-in.ts";
import { applyTheme, chosenTheme, THEMES } from "../theme.ts";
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
  const [showsTokens, showTokens] = useState(false);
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
        <MenuItem onSelect={() => showTokens(true)}>Tokens…</MenuItem>
        <MenuItem onSelect={signOut}>Sign out</MenuItem>
      </Menu>
      {showsTokens && <Tokens api={api} close={() => showTokens(false)} />}
    </>
  );
}
