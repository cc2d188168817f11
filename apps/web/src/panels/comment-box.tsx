import { type ReactNode, type SubmitEvent, useState } from "react";
import { Problem } from "../problem.tsx";
import { useAction } from "../use-action.ts";

export function CommentBox({ send }: { send(text: string): Promise<unknown> }): ReactNode {
  const [text, setText] = useState("");
  const sending = useAction();

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (text.trim() && !sending.busy) sending.run(() => send(text).then(() => setText("")));
  }

  return (
    <form className="comment" onSubmit={submit}>
      <input
        className="button"
        aria-label="Comment"
        placeholder="Write a comment, and press Enter"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Problem>{sending.error}</Problem>
    </form>
  );
}
