const [FNV_OFFSET, FNV_PRIME] = [0x811c9dc5, 0x01000193];

/** A few letters for an id that every replica works out alike (FNV-1a). Ids are stored, so this must never change. */
export function shortHash(text: string): string {
  let hash = FNV_OFFSET;
  for (const character of text) hash = Math.imul(hash ^ Number(character.codePointAt(0)), FNV_PRIME);
  return (hash >>> 0).toString(36);
}
