// Messages over the viewport: short notifications, the progress of opening a view, and errors from the server.
import { formatPart, type Part } from "@manyview/part";
import { mayEditView } from "@manyview/part/protocol";
import { X } from "lucide-react";
import { Toast } from "radix-ui";
import type { ReactNode } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { saveFile } from "../server/api.ts";
import { useLive, useSession, useUi } from "../session.ts";

function DownloadButton({ part }: { part: Part }): ReactNode {
  const { api, path } = useSession();
  async function download(): Promise<void> {
    // Imported solids are not in the document. Without access any more, the file has to go without them.
    const solids = (await api.get<Part>(path).catch(() => undefined))?.solids;
    // The server has not checked this version, and the page cannot.
    saveFile(new Blob([formatPart({ ...part, solids, keepsUnreadable: true })]), `${part.name} (not saved).part.json`);
  }
  return <Button onClick={download}>Download my version</Button>;
}

function Archived(): ReactNode {
  const session = useSession();
  const [archived, role] = [useLive((state) => state.archived), useLive((state) => state.role)];
  const bringBack = (): Promise<unknown> => session.api.send("PUT", `${session.path}/archived`, { archived: false });
  return (
    archived && (
      <div className="notification" role="status">
        <ToneIcon tone="info" />
        <p className="grow">This part is archived. You can read and export it, but not change it.</p>
        {role === "owner" && <Button onClick={() => session.attempt(bringBack)}>Bring it back</Button>}
      </div>
    )
  );
}

function Opening(): ReactNode {
  const session = useSession();
  const [opening, role] = [useLive((state) => state.opening), useLive((state) => state.role)];
  if (!opening) return null;
  const { view, progress } = opening;
  return (
    <div className="notification">
      <div className="stack grow">
        <p>
          <strong>Opening the {view} view</strong> <span className="muted">{progress.stage}</span>
        </p>
        <progress aria-label={`Opening the ${view} view`} value={progress.done} />
      </div>
      {mayEditView(role, view) && (
        <Button onClick={() => session.attempt(() => session.api.post(`${session.path}/views/${view}/cancel`))}>
          Cancel
        </Button>
      )}
    </div>
  );
}

function Alert({ text, children }: { text: string; children?: ReactNode }): ReactNode {
  return (
    <div className="notification" role="alert">
      <ToneIcon tone="error" />
      <p className="grow">{text}</p>
      {children}
    </div>
  );
}

export function Notifications(): ReactNode {
  const { ui, live, account } = useSession();
  const notifications = useUi((state) => state.notifications);
  const [refusedEdit, ended, failure] = [
    useLive((state) => state.refusedEdit),
    useLive((state) => state.ended),
    useLive((state) => state.failure),
  ];
  const unsent = useLive(({ unsaved, part }) => (unsaved ? part : undefined));
  const drop = (key: number): void =>
    ui.setState((state) => ({ notifications: state.notifications.filter((each) => each.key !== key) }));
  return (
    <div className="notifications">
      <Opening />
      <Archived />
      {failure && <Alert text={failure} />}
      {ended && (
        <Alert text={account.signedInBy === "provider" ? ended : `${ended} Ask an owner for a new link.`}>
          {unsent && <DownloadButton part={unsent} />}
          {account.signedInBy === "provider" && <Button onClick={() => location.reload()}>Sign in again</Button>}
        </Alert>
      )}
      {refusedEdit && (
        <Alert text={`The server refused an edit. ${refusedEdit.reason} The page now shows the part as it is saved.`}>
          <DownloadButton part={refusedEdit.part} />
          <Button onClick={() => live.dismissRefusedEdit()}>Dismiss</Button>
        </Alert>
      )}
      <Toast.Provider>
        {notifications.map(({ key, text, isError }) => (
          <Toast.Root
            key={key}
            className="notification"
            type={isError ? "foreground" : "background"}
            duration={isError ? 12_000 : 6000}
            onOpenChange={() => drop(key)}
          >
            <ToneIcon tone={isError ? "error" : "info"} />
            <Toast.Description className="grow">{text}</Toast.Description>
            <Toast.Close className="icon-button" aria-label="Dismiss">
              <X />
            </Toast.Close>
          </Toast.Root>
        ))}
        <Toast.Viewport label="Notices ({hotkey})" />
      </Toast.Provider>
    </div>
  );
}
