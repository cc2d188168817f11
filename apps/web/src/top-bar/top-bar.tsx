import type { ReactNode } from "react";
import mark from "../mark.svg";

export function TopBar({ children }: { children?: ReactNode }): ReactNode {
  return (
    <header className="top-bar">
      <a className="brand" href="/" title="All parts">
        <img src={mark} alt="" width={20} height={20} />
        Manyview
      </a>
      {children}
    </header>
  );
}

/** A page that shows only a message, such as "Loading" or an error. */
export function MessagePage({ children }: { children: string }): ReactNode {
  return (
    <>
      <TopBar />
      <main className="page">
        <p role="status">{children}</p>
      </main>
    </>
  );
}
