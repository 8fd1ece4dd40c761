import { quote } from "../../errors.js";
import { excerpt } from "../files/input-file.js";
import type { Evidence, NumberReading } from "./evidence.js";
import type { DecimalMark } from "./numbers.js";
import type { CsvSettings } from "./options.js";

/** How to read a column's numbers, and what the user should be told of the choice. */
export interface NumberChoice {
  readonly reading: NumberReading;
  /** Set if there is too little evidence to read them as numbers unasked. */
  readonly staysText?: boolean;
  readonly doubt?: string;
}

/** The decimal mark of the columns that can have only one, if they agree. */
export function sharedDecimal(columns: readonly Evidence[]): DecimalMark | undefined {
  const marks = new Set(
    columns
      .filter(({ counts, readings }) => counts.text === 0 && readings.length === 1)
      .flatMap(({ readings: [{ decimal, hasFraction }] }) => (hasFraction ? [decimal] : [])),
  );
  return marks.size === 1 ? [...marks][0] : undefined;
}

/**
 * Digits with a decimal point read plainly. Any other reading needs evidence in the column or in
 * the delimiter, and is a doubt unless that evidence leaves nothing to choose.
 */
export function chooseNumbers(
  name: string,
  evidence: Evidence,
  { delimiter, decimal: shared }: { delimiter: string; decimal: DecimalMark | undefined },
  settings: CsvSettings,
): NumberChoice {
  const { readings, counts } = evidence;
  const [first, second] = readings;
  if (settings.thousands !== undefined && !second) return { reading: first };
  // An address has the shape of thousands, and digits always in threes that of a telephone number.
  if (counts.number > 0 && [counts.address, counts.grouped].includes(counts.number))
    return { reading: first, staysText: true };
  if (settings.decimal) return { reading: first };
  if (second && evidence.firstAmbiguous !== undefined)
    return chooseMark(readings, evidence.firstAmbiguous, delimiter, shared);
  const byComma = second && shared === "," && delimiter !== ",";
  return checkOnlyReading(name, byComma ? second : first, delimiter);
}

/** For numbers such as `1.234` and `1,234`, which fit either decimal mark. */
function chooseMark(
  [point, comma]: readonly NumberReading[],
  firstAmbiguous: string,
  delimiter: string,
  shared: DecimalMark | undefined,
): NumberChoice {
  const byComma = shared === "," && delimiter !== ",";
  const example = excerpt(firstAmbiguous);
  const mark = firstAmbiguous.includes(",") ? "comma" : "point";
  const told = (reading: NumberReading): NumberChoice => {
    const role = firstAmbiguous.includes(reading.decimal) ? "decimals" : "thousands";
    const other = reading === point ? "," : ".";
    return {
      reading,
      doubt: `has numbers such as ${example}, whose ${mark} is read as marking ${role}. If that is right, set decimal: "${reading.decimal}"; if not, decimal: "${other}".`,
    };
  };
  if (!point.groups) {
    // Semicolons are what spreadsheets write where the comma marks decimals.
    if (delimiter === ";" && shared !== ".") return told(byComma ? comma : point);
    return shared === "," ? told(point) : { reading: point };
  }
  if (delimiter === "," || shared) return told(byComma ? comma : point);
  return {
    reading: point,
    staysText: true,
    doubt: `has ${example}, whose ${mark} could mark decimals or thousands. Set decimal: "," or decimal: ".".`,
  };
}

function checkOnlyReading(name: string, reading: NumberReading, delimiter: string): NumberChoice {
  const { decimal, groups, hasFraction, hasBothMarks, firstRespelled } = reading;
  if (!firstRespelled || hasBothMarks || (!groups && delimiter !== ",")) return { reading };
  const example = excerpt(firstRespelled.text);
  const option = groups ? `thousands: ${JSON.stringify(groups[0])}` : `decimal: "${decimal}"`;
  if (groups.includes(".") && !hasFraction && delimiter !== ";") {
    return {
      reading,
      staysText: true,
      doubt: `has ${example}, whose points may or may not mark thousands. If they do, set ${option}.`,
    };
  }
  return {
    reading,
    doubt: `has ${example}, which is read as ${firstRespelled.plain}. If that is right, set ${option}; to keep the text, set types: { ${quote(name)}: "Utf8" }.`,
  };
}
