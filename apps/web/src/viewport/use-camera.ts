import { useSyncExternalStore } from "react";
import { useSession } from "../session.ts";
import type { Camera } from "./camera.ts";

/** For what is drawn over a pane, and must be drawn again when the camera moves. */
export function useCamera(): Camera {
  const { camera } = useSession();
  useSyncExternalStore(camera.subscribe, () => camera.version);
  return camera;
}
