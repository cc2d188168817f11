import type { ReactNode } from "react";
import { Choice } from "../controls/choice.tsx";

const DAYS = [
  ["", "Never"],
  ["1", "In a day"],
  ["7", "In a week"],
  ["30", "In 30 days"],
  ["365", "In a year"],
] as const;

export const expiryAfter = (days: string): Date | undefined =>
  days ? new Date(Date.now() + Number(days) * 86_400_000) : undefined;

export const Lifetime = ({ days, choose }: { days: string; choose(days: string): void }): ReactNode => (
  <Choice label="Expires" value={days} options={DAYS} choose={choose} />
);
