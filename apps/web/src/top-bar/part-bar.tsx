// The top of the workbench: the part's name and status, who is here, and the commands for the whole part.

import { InputError } from "@manyview/part";
import { ROOTS } from "@manyview/part/document";
import { Redo2, Share2, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { useShallow } from "zustand/shallow";
import { AccountMenu } from "../accounts/account-menu.tsx";
import { Badge } from "../controls/badge.tsx";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { Field } from "../controls/field.tsx";
import { MenuItem } from "../controls/menu.tsx";
import { undoOrRedo } from "../modelling/commands.ts";
import { Importer } from "../parts/importer.tsx";
import { useEditingRole, useLive, usePart, useSession, useUi } from "../session.ts";
import { MODIFIER_KEY, SHORTCUTS } from "../shortcuts.ts";
import { partStatus, savingStatus } from "../status.ts";
import { ExportMenu } from "./export-menu.tsx";
import { People } from "./people.tsx";
import { Share } from "./share.tsx";
import { TopBar } from "./top-bar.tsx";

const POINTER: [string[], string][] = [
  [["Drag", "Arrows"], "Rotate the part"],
  [["Right drag", "Shift+Arrows"], "Move the part on the screen"],
  [["Wheel", "+", "−"], "Zoom"],
];

function ShortcutList({ close }: { close(): void }): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" about="Click the 3D view first to use the arrow keys." close={close}>
      <dl className="shortcuts">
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
  const { api, account, live, ui } = session;
  const { name } = usePart();
  const [role, editingRole] = [useLive((state) => state.role), useEditingRole()];
  const isOnline = useLive(({ connection }) => connection === "online");
  const [status, saving] = [useLive(useShallow(partStatus)), useLive(useShallow(savingStatus))];
  const dialog = useUi((state) => state.dialog);
  const close = (): void => ui.setState({ dialog: undefined });
  const undoRedoProps = { disabled: !isOnline || editingRole === "viewer" };

  return (
    <TopBar>
      <h1 className={editingRole === "owner" ? "visually-hidden" : undefined}>{name}</h1>
      {editingRole === "owner" && (
        <Field
          hideLabel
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
      <div className="button-group">
        <IconButton
          icon={Undo2}
          label="Undo"
          keys={`${MODIFIER_KEY}+Z`}
          {...undoRedoProps}
          onClick={() => session.attempt(() => undoOrRedo(session, "undo"))}
        />
        <IconButton
          icon={Redo2}
          label="Redo"
          keys={`${MODIFIER_KEY}+Y`}
          {...undoRedoProps}
          onClick={() => session.attempt(() => undoOrRedo(session, "redo"))}
        />
      </div>
      <ExportMenu />
      {role === "owner" && (
        <Button onClick={() => ui.setState({ dialog: "share" })}>
          <Share2 /> Share
        </Button>
      )}
      <AccountMenu api={api} account={account} role={role}>
        <MenuItem onSelect={() => ui.setState({ dialog: "keys" })}>Keyboard shortcuts…</MenuItem>
      </AccountMenu>
      {!account.guest && <Importer api={api} />}
      {dialog === "share" && <Share close={close} />}
      {dialog === "keys" && <ShortcutList close={close} />}
    </TopBar>
  );
}
