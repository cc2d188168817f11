import { useSyncExternalStore } from "react";
import { useSession } from "../session.ts";
import type { Eye } from "./eye.ts";

/** For what is drawn over a pane, and must be drawn again when the camera moves. */
export function useEye(): Eye {
  const { eye } = useSession();
  useSyncExternalStore(eye.subscribe, () => eye.version);
  return eye;
}
