// Schemas for what several routes take.
import { z } from "zod";

/** The largest value of a PostgreSQL `integer` column. */
const MAX_INTEGER = 2 ** 31 - 1;

/** Years outside this open range are surely mistakes, and the database cannot parse some of them. */
const YEARS = { after: 1900, before: 9999 };

export function positiveInteger(max = MAX_INTEGER): z.ZodType<number> {
  const error = `expected a whole number from 1 to ${max}`;
  return z.coerce.number(error).int(error).min(1, error).max(max, error);
}

export const oneOf = <const Word extends string>(words: readonly Word[]): z.ZodType<Word> =>
  z.enum(words, `expected one of: ${words.join(", ")}`);

export const boundedText = (max: number): z.ZodString =>
  z.string().trim().min(1, "is empty").max(max, `is longer than ${max} characters`);

const TIME = "expected a time such as 2026-03-02T09:14:00Z, or a date";

export const dateTime = z
  .union([z.iso.datetime({ offset: true, error: TIME }), z.iso.date(TIME)], TIME)
  .transform((text) => new Date(text))
  .refine((time) => time.getUTCFullYear() > YEARS.after && time.getUTCFullYear() < YEARS.before, TIME);

export const expires = dateTime.refine((time) => time.getTime() > Date.now(), "is in the past").optional();

export const uuid = z.uuid("expected an id");
