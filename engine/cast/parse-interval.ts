import { type Exact, toExact } from "../types/value.js";

export type Interval = readonly [months: number, days: number, nanoseconds: Exact];

type Parts = readonly [months: bigint, days: bigint, nanoseconds: bigint];

/** What an amount of a unit is worth. The amount comes multiplied by `ONE`. */
type Unit = (amount: bigint) => Parts;

const FRACTION_DIGITS = 15;
const ONE = 10n ** BigInt(FRACTION_DIGITS);
const SECOND = 1_000_000_000n;
const DAY = 86_400n * SECOND;

function months(count: bigint): Unit {
  return (amount) => [(amount * count) / ONE, 0n, 0n];
}

function days(count: bigint): Unit {
  return (amount) => [0n, (amount / ONE) * count, ((amount % ONE) * count * DAY) / ONE];
}

function nanoseconds(count: bigint): Unit {
  return (amount) => [0n, 0n, (amount * count) / ONE];
}

const SPELLINGS: readonly (readonly [string, Unit])[] = [
  ["century centuries cent c", months(1200n)],
  ["decade decades dec decs", months(120n)],
  ["year years yr yrs y", months(12n)],
  ["month months mon mons", (amount) => [amount / ONE, ((amount % ONE) * 30n) / ONE, 0n]],
  ["week weeks w", days(7n)],
  ["day days d", days(1n)],
  ["hour hours hr hrs h", nanoseconds(3600n * SECOND)],
  ["minute minutes min mins m", nanoseconds(60n * SECOND)],
  ["second seconds sec secs s", nanoseconds(SECOND)],
  ["millisecond milliseconds msecond mseconds msec msecs ms", nanoseconds(1_000_000n)],
  ["microsecond microseconds usecond useconds usec usecs us", nanoseconds(1000n)],
  ["nanosecond nanoseconds", nanoseconds(1n)],
];

const UNITS = new Map(
  SPELLINGS.flatMap(([names, unit]) => names.split(" ").map((name) => [name, unit] as const)),
);

const AMOUNT = /^(-?)(?=\.?\d)(\d*)(?:\.(\d{1,15}))?$/;

/**
 * Reads amounts with units, such as `1 year -2.5 days` or `1h 30m`; each unit may come once.
 * A last amount without a unit counts `bareUnit`: months in a cast, seconds in SQL's INTERVAL.
 * Gives undefined for other text, and for an interval too large to store.
 */
export function parseInterval(text: string, bareUnit = "month"): Interval | undefined {
  const words = text.toLowerCase().match(/[a-z]+|[^a-z\s]+/g) ?? [];
  const used = new Set<Unit>();
  let total: Parts = [0n, 0n, 0n];
  for (let i = 0; i < words.length; i += 2) {
    const amount = parseAmount(words[i]);
    const unit = UNITS.get(words[i + 1] ?? bareUnit);
    if (amount === undefined || !unit || used.has(unit)) return undefined;
    used.add(unit);
    const part = unit(amount);
    total = [total[0] + part[0], total[1] + part[1], total[2] + part[2]];
  }
  const fits = total.every(
    (part, position) => BigInt.asIntN(position < 2 ? 32 : 64, part) === part,
  );
  if (used.size === 0 || !fits) return undefined;
  return [Number(total[0]), Number(total[1]), toExact(total[2])];
}

function parseAmount(word: string): bigint | undefined {
  const match = AMOUNT.exec(word);
  if (!match) return undefined;
  const [, sign, whole, fraction = ""] = match;
  return BigInt(sign + whole + fraction.padEnd(FRACTION_DIGITS, "0"));
}
