import type { Column } from "../../columns/column.js";
import type { KernelName } from "../../text/kernels.js";
import { constantArgument, runKernel } from "../../text/run.js";
import { UTF8 } from "../../types/data-type.js";

// A format of only %Y, %m, %d, %H, %M and %S puts the digits of ISO 8601 in another order. So the
// casts can do its work, on bytes. A text that these conversions cannot take becomes null.

type Reorder = (texts: Column) => Column;

/** With the short forms spelled out; undefined if it has another specifier. */
function simplified(format: unknown): string | undefined {
  if (typeof format !== "string" || !/^([^%]|%[YmdHMSFTR])*$/.test(format)) return undefined;
  return format.replaceAll("%F", "%Y-%m-%d").replaceAll("%T", "%H:%M:%S").replaceAll("%R", "%H:%M");
}

function reordering(kernel: KernelName, ...constants: string[]): Reorder {
  const args = constants.map(constantArgument);
  return (texts) =>
    runKernel({ kernel, returns: UTF8 }, [texts, ...args], texts.length, texts.valid);
}

export function fromIso(format: unknown): Reorder | undefined {
  const simple = simplified(format);
  return simple === undefined ? undefined : reordering("formatFromIso", simple);
}

/** The format must have each part of a date once, and a time only with its hour and minute. */
export function toIso(format: unknown): Reorder | undefined {
  const simple = simplified(format);
  const letters =
    simple
      ?.match(/(?<=%)./g)
      ?.sort()
      .join("") ?? "";
  if (!simple || !/^(HMS?)?Ydm$/.test(letters)) return undefined;
  return reordering("formatToIso", simple, "0000-00-00T00:00:00");
}

/** Whether a conversion that gives null for what it cannot take has taken every row. */
export function tookAll({ valid: before }: Column, { valid: after }: Column): boolean {
  return after === null || (before !== null && Buffer.compare(before, after) === 0);
}
