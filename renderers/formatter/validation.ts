import { compileTemplate } from "../html/templates.js";
import {
  aBoolean,
  aFunction,
  aString,
  checkOptions,
  isRecord,
  positiveInteger,
  type Rule,
  rule,
} from "../options.js";
import { typeFamilies } from "../values/type-name.js";
import { defaultSettings, type FormatterSettings } from "./settings.js";

const rules: Record<keyof FormatterSettings, Rule> = {
  maxRows: positiveInteger,
  minRows: positiveInteger,
  maxMemoryBytes: positiveInteger,
  maxColumns: positiveInteger,
  maxValueLength: positiveInteger,
  maxCellLength: positiveInteger,
  enableCellExpansion: aBoolean,
  maxWidth: positiveInteger,
  maxHeight: positiveInteger,
  showTruncationMessage: aBoolean,
  liveTables: aBoolean,
  customCss: rule(
    "a string of CSS rules, without <style> tags",
    (css) => typeof css === "string" && !/<\/?style/i.test(css),
  ),
  styleProvider: rule(
    "an object with the methods getCellStyle and getHeaderStyle",
    (provider) => hasMethod(provider, "getCellStyle") && hasMethod(provider, "getHeaderStyle"),
  ),
  typeFormatters: rule("an object such as { Float: (value) => value.toFixed(2) }", isRecord),
  cellBuilder: aFunction,
  headerBuilder: aFunction,
  template: (source) => aString(source) ?? templateFault(source as string),
  customFormatter: rule(
    "an object with the method formatHtml or formatText",
    (formatter) => hasMethod(formatter, "formatHtml") || hasMethod(formatter, "formatText"),
  ),
};

const familyRules = Object.fromEntries(typeFamilies.map((family) => [family, aFunction]));

/** `base` with the changes made, or an error that names the bad one. Undefined means the default. */
export function changeSettings(
  base: FormatterSettings,
  changes: Partial<FormatterSettings>,
): FormatterSettings {
  if (isRecord(changes) && "useSharedStyles" in changes) {
    throw new TypeError(
      "The formatter setting useSharedStyles is not offered: every table carries its own style, " +
        "so that clearing one output cannot unstyle the others. Leave it out.",
    );
  }
  checkOptions("formatter setting", changes, rules);
  checkOptions("type formatter", changes.typeFormatters ?? {}, familyRules);
  const given = Object.entries({ ...base, ...changes }).filter(([, value]) => value !== undefined);
  const settings: FormatterSettings = { ...defaultSettings, ...Object.fromEntries(given) };
  if (changes.minRows !== undefined && changes.minRows > settings.maxRows) {
    throw new RangeError(
      `The formatter setting minRows (${changes.minRows}) must not exceed maxRows ` +
        `(${settings.maxRows}). Lower minRows or raise maxRows.`,
    );
  }
  return { ...settings, minRows: Math.min(settings.minRows, settings.maxRows) };
}

function hasMethod(value: unknown, name: string): boolean {
  return isRecord(value) && typeof value[name] === "function";
}

function templateFault(source: string): string | undefined {
  try {
    compileTemplate(source);
    return undefined;
  } catch (error) {
    return `a valid Handlebars template (${(error as Error).message})`;
  }
}
