import { CircleAlert, CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Status } from "../status.ts";

/** Each tone has its own icon, for people who cannot tell the colours apart. */
const ICONS: Record<Status["tone"], LucideIcon> = {
  good: CircleCheck,
  busy: LoaderCircle,
  info: Info,
  warning: TriangleAlert,
  error: CircleAlert,
};

export function ToneIcon({ tone, label }: { tone: Status["tone"]; label?: string }): ReactNode {
  const Icon = ICONS[tone];
  return <Icon className={`tone ${tone}`} {...(label && { role: "img", "aria-label": label, "aria-hidden": false })} />;
}

export function Badge({ status: { label, tone, detail } }: { status: Status }): ReactNode {
  return (
    <span className={`badge ${tone}`} title={detail}>
      <ToneIcon tone={tone} />
      {label}
    </span>
  );
}
