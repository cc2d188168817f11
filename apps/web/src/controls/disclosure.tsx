import { ChevronRight } from "lucide-react";
import { Collapsible } from "radix-ui";
import { type ReactNode, useRef } from "react";

interface Props {
  title: string;
  /** A word or two about its content, shown beside the title. */
  summary?: ReactNode;
  open?: boolean;
  children: ReactNode;
}

export function Disclosure({ title, summary, open = false, children }: Props): ReactNode {
  const root = useRef<HTMLDivElement>(null);
  const reveal = (): void => void requestAnimationFrame(() => root.current?.scrollIntoView({ block: "nearest" }));
  return (
    <Collapsible.Root
      className="disclosure"
      ref={root}
      defaultOpen={open}
      onOpenChange={(isOpen) => isOpen && reveal()}
    >
      <Collapsible.Trigger>
        <ChevronRight />
        <strong>{title}</strong>
        <span className="muted">{summary}</span>
      </Collapsible.Trigger>
      <Collapsible.Content className="stack">{children}</Collapsible.Content>
    </Collapsible.Root>
  );
}
