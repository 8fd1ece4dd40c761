const SPELLINGS = new Map([
  ...["t", "tr", "tru", "true", "y", "ye", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["f", "fa", "fal", "fals", "false", "n", "no", "of", "off", "0"].map(
    (word) => [word, false] as const,
  ),
]);

/** Reads PostgreSQL's spellings, in any letter case; gives undefined for other text. */
export function parseBoolean(text: string): boolean | undefined {
  return SPELLINGS.get(text.trim().toLowerCase());
}
