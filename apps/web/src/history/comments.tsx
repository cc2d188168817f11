import { type ReactNode, useState } from "react";
import { useStore } from "zustand";
import { Button } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { useAction } from "../controls/use-action.ts";
import { formatTime } from "../format.ts";
import { useLive, useSession } from "../session.ts";

export interface Comment {
  seq: number;
  author: string;
  time: string;
  text: string;
  feature: string | null;
}

export function useComments(view: string): Comment[] {
  const entries = useStore(useSession().historyFeed.store, (state) => state.comments);
  return entries.flatMap(({ seq, author, time, changes: [change], view: place }) =>
    change?.kind === "comment" && (place ?? view) === view
      ? { seq, author: author.name, time, text: change.text, feature: change.id }
      : [],
  );
}

/** Without `about`, a new comment is on the whole part. */
export function Comments({
  comments = [],
  about,
}: {
  comments?: Comment[];
  about?: { view: string; feature: string };
}): ReactNode {
  const session = useSession();
  const archived = useLive((state) => state.archived);
  const [text, setText] = useState("");
  const action = useAction();
  const send = (): void => action.run(() => session.post("/comments", { text, ...about }).then(() => setText("")));
  const label = `Comment on ${about?.feature ?? "the part"}`;
  return (
    <>
      {comments.map((comment) => (
        <div key={comment.seq} className="indented">
          <p className="space-between">
            <strong>{comment.author}</strong> <span className="muted">{formatTime(comment.time)}</span>
          </p>
          <p className="multiline">{comment.text}</p>
        </div>
      ))}
      <form className="inline" action={send}>
        <input aria-label={label} placeholder={label} value={text} onChange={({ target }) => setText(target.value)} />
        <Button type="submit" disabled={archived || action.busy || !text.trim()}>
          Send
        </Button>
      </form>
      <ErrorMessage>{action.error}</ErrorMessage>
    </>
  );
}
