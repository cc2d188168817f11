import { useSyncExternalStore } from "react";
import { useSession } from "../session.ts";
import type { Camera } from "./camera.ts";

/** Returns the camera, and renders the component again whenever it moves. For overlays on a pane. */
export function useCamera(): Camera {
  const { camera } = useSession();
  useSyncExternalStore(camera.subscribe, () => camera.version);
  return camera;
}
