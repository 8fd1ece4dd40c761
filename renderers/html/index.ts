import { getFormatter } from "../formatter/current.js";
import type { FormatterSettings } from "../formatter/settings.js";
import type { Preview } from "../preview.js";
import { tableModel } from "./model.js";
import { wrapOutput } from "./output.js";
import { compileTemplate } from "./templates.js";

/** Every row of the preview as an HTML table: self-contained, without script, the same every time. */
export function renderHtml(preview: Preview): string {
  const settings = getFormatter();
  const standard = (): string => htmlTable(preview, settings);
  return settings.customFormatter?.formatHtml?.(preview, standard) ?? standard();
}

function htmlTable(preview: Preview, settings: FormatterSettings): string {
  const body = compileTemplate(settings.template ?? "{{> table}}")(tableModel(preview, settings));
  return wrapOutput(body, ["table"], settings.customCss);
}
