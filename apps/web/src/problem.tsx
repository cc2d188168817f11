import type { ReactNode } from "react";

/** An error message, or nothing. */
export function Problem({ children, dismiss }: { children: string | undefined; dismiss?(): void }): ReactNode {
  return (
    children && (
      <p className="problem" role="alert">
        {children}
        {dismiss && (
          <button type="button" className="link end" onClick={dismiss}>
            Dismiss
          </button>
        )}
      </p>
    )
  );
}
