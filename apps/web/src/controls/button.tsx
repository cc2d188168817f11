import type { LucideIcon } from "lucide-react";
import { Tooltip } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";

type Props = ComponentProps<"button">;

export function Button({ variant = "", ...props }: Props & { variant?: "primary" | "link" | "" }): ReactNode {
  return <button type="button" className={variant === "link" ? variant : `button ${variant}`} {...props} />;
}

interface IconButtonProps extends Props {
  icon?: LucideIcon;
  label: string;
  /** Added to the label in the tooltip. */
  keys?: string;
  pressed?: boolean;
}

/** A button that is mostly an icon. */
export function IconButton({ icon: Icon, label, keys, pressed, children, ...props }: IconButtonProps): ReactNode {
  return (
    <Tooltip.Root disableHoverableContent>
      <Tooltip.Trigger asChild>
        <button type="button" className="icon-button" aria-label={label} aria-pressed={pressed} {...props}>
          {Icon && <Icon />}
          {children}
        </button>
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tooltip" sideOffset={4} side="bottom">
          {label} {keys && <kbd>{keys}</kbd>}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}
