// A prebuilt JupyterLab extension. JupyterLab loads one as a module federation container, which is
// an object with `init` and `get`. Written out here, it needs neither webpack nor Python to build.
import { liveType } from "../../renderers/live/protocol.js";
import { Channel } from "./channel.js";
import { element } from "./dom.js";
import { showSchemasOnHover } from "./hover.js";
import type { Application, Lumino, NotebookPanel, SharedScope } from "./jupyterlab.js";
import { createOutput } from "./output.js";
import { highlightSqlCells } from "./sql-cells.js";
import css from "./style.css";

/** Ahead of every still form. */
const rank = 0;

function extend(panel: NotebookPanel, lumino: Lumino): void {
  const channel = new Channel(panel.sessionContext);
  const { rendermime } = panel.content;
  const createRenderer = () => createOutput({ lumino, rendermime, channel });
  rendermime.addFactory({ safe: false, mimeTypes: [liveType], createRenderer }, rank);
  highlightSqlCells(panel);
  showSchemasOnHover(panel);
}

let shared: SharedScope = {};

async function sharedModule(name: string): Promise<unknown> {
  const versions = Object.values(shared[name]);
  return (await (versions.find(({ loaded }) => loaded) ?? versions[0]).get())();
}

const plugin = {
  id: "fusebook:notebook",
  description: "Live tables, controls and SQL highlighting for Fusebook's kernel.",
  autoStart: true,
};

const container = {
  init: (scope: SharedScope) => void (shared = scope),
  async get() {
    const lumino = (await sharedModule("@lumino/widgets")) as Lumino;
    const activate = ({ docRegistry }: Application): void => {
      document.head.append(element("style", "", css));
      docRegistry.addWidgetExtension("Notebook", { createNew: (panel) => extend(panel, lumino) });
    };
    return () => ({ __esModule: true, default: { ...plugin, activate } });
  },
};

((globalThis as { _JUPYTERLAB?: Record<string, unknown> })._JUPYTERLAB ??= {}).fusebook = container;
