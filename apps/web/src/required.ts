/** A value that must exist. If it does not, that is a bug, and a default would only hide it. */
export function required<T>(value: T | null | undefined, name: string): T {
  if (value === undefined || value === null) throw new Error(`The ${name} is missing.`);
  return value;
}
