import type { ReactNode } from "react";
import { SelectField } from "../controls/select.tsx";

const DAYS = [
  ["", "Never"],
  ["1", "In a day"],
  ["7", "In a week"],
  ["30", "In 30 days"],
  ["365", "In a year"],
] as const;

export const expiryAfter = (days: string): Date | undefined =>
  days ? new Date(Date.now() + Number(days) * 86_400_000) : undefined;

interface Props {
  label?: string;
  days: string;
  choose(days: string): void;
}

export const ExpirySelect = ({ label = "Expires", days, choose }: Props): ReactNode => (
  <SelectField label={label} value={days} options={DAYS} choose={choose} />
);
