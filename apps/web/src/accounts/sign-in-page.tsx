import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { useAction } from "../controls/use-action.ts";
import { startSignOn } from "../server/sign-in.ts";
import { TopBar } from "../top-bar/top-bar.tsx";

/** `error` says why the last attempt to sign in failed. */
export function SignInPage({ hasSignOn, error }: { hasSignOn: boolean; error: string | undefined }): ReactNode {
  const action = useAction();
  return (
    <>
      <TopBar />
      <main className="page narrow">
        <h1>You are not signed in</h1>
        <ErrorMessage>{action.error ?? error}</ErrorMessage>
        {hasSignOn && (
          <Button variant="primary" disabled={action.busy} onClick={() => action.run(startSignOn)}>
            Sign in with your company account
          </Button>
        )}
        <p className="muted">
          {hasSignOn
            ? "If you were invited from another company, open your invitation link."
            : "Open your sign-in link or your invitation link. The administrator's link is the one that the server printed when it started."}
        </p>
      </main>
    </>
  );
}
