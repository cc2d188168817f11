import type { ReactNode } from "react";

/** An error message, or nothing. */
export function ErrorMessage({ children }: { children: string | undefined }): ReactNode {
  return (
    children && (
      <p className="error-message" role="alert">
        {children}
      </p>
    )
  );
}
