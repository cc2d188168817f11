import { MousePointer2 } from "lucide-react";
import type { ReactNode } from "react";
import { useColleagues } from "../top-bar/people.tsx";
import { useCamera } from "./use-camera.ts";

/** The cursors of the colleagues who are in `view`, or of all colleagues if it is undefined. */
export function Cursors({ view }: { view: string | undefined }): ReactNode {
  const camera = useCamera();
  return useColleagues().map(({ client, account, colour, cursor, view: theirs, selected }) => {
    if (!cursor || (view ?? theirs) !== theirs) return null;
    const { x, y } = camera.project(cursor);
    return (
      <div key={client} className="cursor" style={{ left: x, top: y, color: colour }}>
        <MousePointer2 />
        <span style={{ background: colour, translate: `${(-100 * x) / camera.size.x}%` }}>
          {account.name}
          {selected && ` · ${selected}`}
        </span>
      </div>
    );
  });
}
