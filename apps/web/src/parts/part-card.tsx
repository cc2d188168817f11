// One part in the list: its picture and verdict, what waits for the user in it, and its owner's commands.
import type { Account, ListedPart, Waiting } from "@manyview/part/protocol";
import { Archive, ArchiveRestore, Trash2 } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { Badge } from "../controls/badge.tsx";
import { IconButton } from "../controls/button.tsx";
import { Confirmation } from "../controls/confirmation.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { useAction } from "../controls/use-action.ts";
import { formatTime } from "../format.ts";
import type { Api } from "../server/api.ts";
import { type Status, verdictStatus } from "../status.ts";

const WAITING: Record<keyof Waiting, Status> = {
  changeRequests: {
    label: "change request",
    tone: "warning",
    detail: "Someone asks to change what your view has fixed.",
  },
  conflicts: { label: "conflict", tone: "warning", detail: "Two edits disagree, and you can choose one." },
  comments: { label: "new comment", tone: "info", detail: "Comments are in the part's history." },
};

const badgesFor = (waiting: Waiting): Status[] =>
  Object.entries(WAITING).flatMap(([key, status]) => {
    const count = waiting[key as keyof Waiting];
    return count === 0 ? [] : { ...status, label: `${count} ${status.label}${count === 1 ? "" : "s"}` };
  });

/** The picture is requested only when it scrolls into view. */
function Thumbnail({ api, id }: { api: Api; id: string }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const [source, setSource] = useState<string>();
  useEffect(() => {
    const observer = new IntersectionObserver(([entry]) => {
      if (!entry?.isIntersecting) return;
      observer.disconnect();
      // If the picture fails, the card still shows the part's name.
      api.file(`/parts/${id}/page/thumbnail`).then(
        (png) => setSource(URL.createObjectURL(png)),
        () => undefined,
      );
    });
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [api, id]);
  return (
    <div className="thumbnail" ref={frame}>
      {source && <img src={source} alt="" />}
    </div>
  );
}

interface Props {
  api: Api;
  account: Account;
  part: ListedPart;
  /** Called when the part has been archived, brought back or deleted. */
  onGone(): void;
}

export function PartCard({ api, account, part, onGone }: Props): ReactNode {
  const { id, role, archived } = part;
  const name = part.name.trim() || "Untitled";
  const action = useAction();
  const [isDeleting, setDeleting] = useState(false);
  const toggleArchived = (): void =>
    action.run(() => api.send("PUT", `/parts/${id}/archived`, { archived: !archived }).then(onGone));
  return (
    <li>
      <Thumbnail api={api} id={id} />
      <a href={`/parts/${id}`}>{name}</a>
      <span className="muted">{formatTime(part.changed)}</span>
      <div className="row">
        <Badge status={verdictStatus(part)} />
        {badgesFor(part.waiting).map((status) => (
          <Badge key={status.label} status={status} />
        ))}
      </div>
      <ErrorMessage>{action.error}</ErrorMessage>
      <div className="button-group commands">
        {role === "owner" && (
          <IconButton
            icon={archived ? ArchiveRestore : Archive}
            label={archived ? `Bring back ${name}` : `Archive ${name}`}
            onClick={toggleArchived}
          />
        )}
        {archived && account.administrator && (
          <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => setDeleting(true)} />
        )}
      </div>
      {isDeleting && (
        <Confirmation
          title={`Delete ${name}?`}
          about="The part and its whole history are deleted for everyone. This cannot be undone. The server records that you deleted it."
          verb="Delete"
          confirm={() => api.send("DELETE", `/parts/${id}`).then(onGone)}
          close={() => setDeleting(false)}
        />
      )}
    </li>
  );
}
