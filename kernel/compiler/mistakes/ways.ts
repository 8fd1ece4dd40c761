/** Keys list spellings, in lower case and without underscores. */
export type Ways = Readonly<Record<string, string>>;

/** The advice for a name, however it is spelled. */
export function wayFor(ways: Ways, name: string): string | undefined {
  const spelling = name.toLowerCase().replaceAll("_", "");
  const key = Object.keys(ways).find((spellings) => spellings.split(" ").includes(spelling));
  return key && `Here, write ${ways[key]}.`;
}

export const setUp =
  'import { SessionContext } from "fusebook"; const ctx = new SessionContext(); then ctx.readCsv(path)';
