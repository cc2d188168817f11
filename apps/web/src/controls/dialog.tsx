import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import type { ReactNode } from "react";

interface Props {
  title: string;
  about: string;
  wide?: boolean;
  close(): void;
  children: ReactNode;
}

/** It is open for as long as it is rendered. */
export function Dialog({ title, about, wide, close, children }: Props): ReactNode {
  return (
    <Radix.Root open onOpenChange={close}>
      <Radix.Portal>
        {/* Radix's own overlay adds a style sheet, which the content security policy forbids. */}
        <div className="backdrop" />
        <Radix.Content
          className={wide ? "dialog wide" : "dialog"}
          // In a field, Escape only cancels the typing. It must not close the profile editor and lose the drawing.
          onEscapeKeyDown={(event) => wide && event.target instanceof HTMLInputElement && event.preventDefault()}
          onInteractOutside={(event) => wide && event.preventDefault()}
        >
          <Radix.Title>{title}</Radix.Title>
          <Radix.Description className="muted">{about}</Radix.Description>
          {children}
          <Radix.Close className="icon-button close" aria-label="Close">
            <X />
          </Radix.Close>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
