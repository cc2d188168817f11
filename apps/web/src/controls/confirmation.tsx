import type { ReactNode } from "react";
import { Button } from "./button.tsx";
import { Dialog } from "./dialog.tsx";
import { ErrorMessage } from "./error-message.tsx";
import { useAction } from "./use-action.ts";

interface Props {
  title: string;
  about: string;
  /** The label of the button that goes ahead. */
  verb: string;
  confirm(): Promise<unknown>;
  close(): void;
}

/** Asks before something that cannot be undone. */
export function Confirmation({ title, about, verb, confirm, close }: Props): ReactNode {
  const action = useAction();
  return (
    <Dialog title={title} about={about} close={close}>
      <ErrorMessage>{action.error}</ErrorMessage>
      <div className="row">
        <Button onClick={close}>Cancel</Button>
        <Button variant="primary" disabled={action.busy} onClick={() => action.run(() => confirm().then(close))}>
          {verb}
        </Button>
      </div>
    </Dialog>
  );
}
