// The top of the workbench: the part's name and standing, who is here, and what can be done with the whole.

import { InputError } from "@manyview/part";
import { ROOTS } from "@manyview/part/document";
import { Redo2, Share2, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { useShallow } from "zustand/shallow";
import { Badge } from "../controls/badge.tsx";
import { Button, Tool } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { Field } from "../controls/field.tsx";
import { MenuItem } from "../controls/menu.tsx";
import { COMMAND, SHORTCUTS } from "../keys.ts";
import { revert } from "../modelling/commands.ts";
import { Importer } from "../parts/importer.tsx";
import { useDesk, useLive, usePart, useSession } from "../session.ts";
import { partStatus, savingStatus } from "../status.ts";
import { AccountMenu } from "./account-menu.tsx";
import { ExportMenu } from "./export-menu.tsx";
import { People } from "./people.tsx";
import { Share } from "./share.tsx";
import { TopBar } from "./top-bar.tsx";

const POINTER: [string[], string][] = [
  [["Drag", "Arrows"], "Turn the part"],
  [["Right drag", "Shift+Arrows"], "Move it"],
  [["Wheel", "+", "−"], "Zoom"],
];

function Keys({ close }: { close(): void }): ReactNode {
  return (
    <Dialog title="Keys" about="The arrows work on the model once it has the focus." close={close}>
      <dl className="keys">
        {[...SHORTCUTS.map(({ keys, does }) => [keys, does] as const), ...POINTER].map(([keys, does]) => (
          <div key={does}>
            <dt>{does}</dt>
            <dd>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}

function readName(text: string): string {
  if (text.trim() === "") throw new InputError("A part needs a name");
  return text.trim();
}

export function PartBar(): ReactNode {
  const session = useSession();
  const { api, account, live, desk } = session;
  const { name } = usePart();
  const role = useLive((state) => state.role);
  const isOnline = useLive(({ connection }) => connection === "online");
  const [status, saving] = [useLive(useShallow(partStatus)), useLive(useShallow(savingStatus))];
  const dialog = useDesk((state) => state.dialog);
  const close = (): void => desk.setState({ dialog: undefined });
  const reversal = { disabled: !isOnline || role === "viewer" };

  return (
    <TopBar>
      <h1 className={role === "owner" ? "unseen" : undefined}>{name}</h1>
      {role === "owner" && (
        <Field
          bare
          label="Part name"
          text={name}
          readOnly={false}
          read={readName}
          write={(value) => live.edit((doc) => doc.getMap(ROOTS.properties).set("name", value))}
        />
      )}
      <output aria-label="Status">
        <Badge status={status} />
      </output>
      <output aria-label="Saving" className="saving">
        <Badge status={saving} />
      </output>
      <People />
      <div className="tools">
        <Tool
          icon={Undo2}
          label="Undo"
          keys={`${COMMAND}+Z`}
          {...reversal}
          onClick={() => session.attempt(() => revert(session, "undo"))}
        />
        <Tool
          icon={Redo2}
          label="Redo"
          keys={`${COMMAND}+Y`}
          {...reversal}
          onClick={() => session.attempt(() => revert(session, "redo"))}
        />
      </div>
      <ExportMenu />
      {role === "owner" && (
        <Button onClick={() => desk.setState({ dialog: "share" })}>
          <Share2 /> Share
        </Button>
      )}
      <AccountMenu api={api} account={account} standing={role}>
        <MenuItem onSelect={() => desk.setState({ dialog: "keys" })}>Keys…</MenuItem>
      </AccountMenu>
      {account.administrator && <Importer api={api} />}
      {dialog === "share" && <Share close={close} />}
      {dialog === "keys" && <Keys close={close} />}
    </TopBar>
  );
}
