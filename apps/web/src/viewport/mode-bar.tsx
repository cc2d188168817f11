import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../controls/button.tsx";
import { useSession } from "../session.ts";
import { MODELLING, setMode } from "../ui-state.ts";

/** The controls of a tool, across the top of the stage. Closing it goes back to modelling, unless `close` says else. */
export function ModeBar({ label, close, children }: { label: string; close?(): void; children: ReactNode }): ReactNode {
  const { ui } = useSession();
  return (
    <section className="mode-bar" aria-label={label}>
      {children}
      <IconButton icon={X} label={`Close: ${label}`} onClick={close ?? (() => setMode(ui, MODELLING))} />
    </section>
  );
}

/** Holds a mode's bar and its panes. The bar floats, so that the part stays where it is when one opens. */
export function Scene({ bar, children }: { bar?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <>
      {bar}
      <div className="panes">{children}</div>
    </>
  );
}
