import type { ReactNode } from "react";
import mark from "./mark.svg";

export function TopBar({ children, who }: { children?: ReactNode; who?: string }): ReactNode {
  return (
    <header className="top-bar">
      <a className="brand" href="/" title="All parts">
        <img src={mark} alt="" width={20} height={20} />
        Manyview
      </a>
      {children}
      <span className="who">{who}</span>
    </header>
  );
}
