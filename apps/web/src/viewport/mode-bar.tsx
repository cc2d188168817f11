import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../controls/button.tsx";
import { useSession } from "../session.ts";
import { MODELLING, setMode } from "../ui-state.ts";

/** The controls of a mode, at the top of the viewport. By default, closing it returns to modelling. */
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
