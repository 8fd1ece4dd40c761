import { previewBundle } from "../../../renderers/display.js";
import { getFormatter } from "../../../renderers/formatter/current.js";
import { currentHost, type MimeBundle } from "../../../renderers/host.js";
import { allowsLiveTables } from "../../../renderers/live/cells.js";
import { liveType, pageRows, type TableRequest } from "../../../renderers/live/protocol.js";
import { remoteEngineOf } from "../../session/remote.js";
import type { DataFrame } from "../dataframe.js";
import { preview } from "../results.js";
import type { LiveTable } from "./table.js";

/** A frame's still table, and beside it a live one where the front end can show that. */
export async function frameBundle(frame: DataFrame): Promise<MimeBundle> {
  const host = currentHost();
  const settings = { ...getFormatter() };
  const still = async (rows: DataFrame): Promise<MimeBundle> =>
    previewBundle(await preview(rows, "display"));
  // On a cluster, each scroll would be a job, and its rows come in no fixed order.
  const isLive = host?.isLive && allowsLiveTables(settings) && !remoteEngineOf(frame.plan);
  if (!isLive || frame.plan.columns.length === 0) return still(frame);

  // One run feeds the still table and the live one's first page.
  const head = await frame.limit(Math.max(pageRows, settings.maxRows) + 1).cache();
  const bundle = await still(head);
  let table: LiveTable | undefined;
  const id = host.addView?.(async (request: TableRequest) => {
    const { LiveTable } = await import("./table.js");
    table ??= new LiveTable(frame, head, await head.count(), settings);
    return table.answer(request);
  });
  return { ...bundle, [liveType]: { id, kind: "table" } };
}
