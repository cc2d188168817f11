import { useState } from "react";
import { messageOf } from "../server/api.ts";

export interface Action {
  busy: boolean;
  error: string | undefined;
  run(work: () => Promise<unknown>): void;
  dismiss(): void;
}

/** Runs a request for a button, and keeps its error to be shown nearby. */
export function useAction(): Action {
  const [state, setState] = useState<Pick<Action, "busy" | "error">>({ busy: false, error: undefined });
  const run = (work: () => Promise<unknown>): void => {
    setState({ busy: true, error: undefined });
    work().then(
      () => setState({ busy: false, error: undefined }),
      (error) => setState({ busy: false, error: messageOf(error) }),
    );
  };
  return { ...state, run, dismiss: () => setState({ ...state, error: undefined }) };
}
