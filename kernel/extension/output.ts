import { type LiveOutput, liveType } from "../../renderers/live/protocol.js";
import type { Channel } from "./channel.js";
import { Controls } from "./controls.js";
import type { Lumino, MimeModel, Panel, Renderer, RenderMime, Widget } from "./jupyterlab.js";
import { openTable } from "./table/table.js";

export interface Surroundings {
  readonly lumino: Lumino;
  readonly rendermime: RenderMime;
  readonly channel: Channel;
}

/** The kernel answers after its running cells. A short wait for it spares a flash of the still form. */
const patienceMs = 300;

/** An output's live form if the kernel has it, and until then its still one. */
export function createOutput(around: Surroundings): Renderer {
  const { lumino, rendermime, channel } = around;
  const panel = new lumino.Panel();
  let latest: MimeModel | undefined;

  async function renderModel(model: MimeModel): Promise<void> {
    const { [liveType]: live, ...data } = model.data;
    const { metadata, trusted } = model;
    const own = (latest = rendermime.createModel({ data, metadata, trusted }));
    const isWanted = (): boolean => latest === own && !panel.isDisposed;
    let isLive = false;
    const goingLive = liveWidgets(live as LiveOutput, isWanted).then((widgets) => {
      isLive = widgets !== undefined;
      if (widgets && isWanted()) replace(panel, widgets);
    });
    await Promise.race([goingLive, new Promise((resolve) => setTimeout(resolve, patienceMs))]);
    if (!isLive && isWanted()) await show(rendermime, panel, [own]);
  }

  async function liveWidgets(
    { id, kind }: LiveOutput,
    isWanted: () => boolean,
  ): Promise<Widget[] | undefined> {
    if (kind === "table") {
      const node = await openTable(channel, id, isWanted);
      return node && [new lumino.Widget({ node })];
    }
    const results = new lumino.Panel();
    const controls = new Controls(channel, id, isWanted, (bundles) => {
      const models = bundles.map((data) => rendermime.createModel({ data, trusted: true }));
      return show(rendermime, results, models);
    });
    return (await controls.open())
      ? [new lumino.Widget({ node: controls.node }), results]
      : undefined;
  }

  return Object.assign(panel, { renderModel });
}

/** Puts the richest form of each model in place of what the panel holds. */
async function show(rendermime: RenderMime, panel: Panel, models: MimeModel[]): Promise<void> {
  const parts = models.flatMap((model) => {
    const type = rendermime.preferredMimeType(model.data, model.trusted ? "any" : "ensure");
    return type
      ? { model, isLive: type === liveType, widget: rendermime.createRenderer(type) }
      : [];
  });
  // Ours get ready out of sight. Some of JupyterLab's finish only once they are on the screen.
  for (const { model, isLive, widget } of parts) if (isLive) await widget.renderModel(model);
  replace(
    panel,
    parts.map(({ widget }) => widget),
  );
  for (const { model, isLive, widget } of parts) if (!isLive) void widget.renderModel(model);
}

function replace(panel: Panel, widgets: readonly Widget[]): void {
  for (const old of [...panel.widgets]) old.dispose();
  for (const widget of widgets) panel.addWidget(widget);
}
