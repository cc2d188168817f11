import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Tool } from "../controls/button.tsx";
import { enter, MODELLING } from "../desk.ts";
import { useSession } from "../session.ts";

/** The controls of a tool, across the top of the stage. Closing it goes back to modelling, unless `close` says else. */
export function Bar({ label, close, children }: { label: string; close?(): void; children: ReactNode }): ReactNode {
  const { desk } = useSession();
  return (
    <section className="bar" aria-label={label}>
      {children}
      <Tool icon={X} label={`Close: ${label}`} onClick={close ?? (() => enter(desk, MODELLING))} />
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
