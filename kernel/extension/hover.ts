import { kernelName } from "./channel.js";
import { element } from "./dom.js";
import type { NotebookPanel } from "./jupyterlab.js";

const restMs = 500;
const mostLines = 25;

/** Shows a frame's schema when the pointer rests on its variable. JupyterLab has only Shift-Tab. */
export function showSchemasOnHover(panel: NotebookPanel): void {
  const tip = element("div", "fb-hover");
  tip.role = "tooltip";
  let timer: number | undefined;
  let latest: Event | undefined;
  const dismiss = (event: Event): void => {
    latest = event;
    clearTimeout(timer);
    tip.remove();
  };
  const show = async (event: MouseEvent): Promise<void> => {
    const schema = await schemaUnder(panel, event).catch(() => undefined);
    if (!schema || latest !== event) return;
    const lines = schema.split("\n");
    tip.textContent = (
      lines.length > mostLines ? [...lines.slice(0, mostLines), "  …"] : lines
    ).join("\n");
    document.body.append(tip);
    const [x, y] = [event.clientX, event.clientY];
    const isBelow = y + 14 + tip.offsetHeight < window.innerHeight;
    tip.style.left = `${Math.max(0, Math.min(x, window.innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${isBelow ? y + 14 : Math.max(0, y - 14 - tip.offsetHeight)}px`;
  };
  const { node } = panel.content;
  for (const type of ["mouseleave", "mousedown", "keydown", "wheel"]) {
    node.addEventListener(type, dismiss, { capture: true, passive: true });
  }
  node.addEventListener("mousemove", (event) => {
    dismiss(event);
    if (event.buttons === 0) timer = setTimeout(show, restMs, event);
  });
}

async function schemaUnder(
  { content, sessionContext }: NotebookPanel,
  { target, clientX: x, clientY: y }: MouseEvent,
): Promise<string | undefined> {
  const kernel = sessionContext.session?.kernel;
  if (kernel?.name !== kernelName || kernel.status !== "idle") return undefined;
  const cell = content.widgets.find(({ node }) => node.contains(target as Node));
  const view = cell?.model.type === "code" ? cell.editor?.editor : undefined;
  const at = (target as Element).closest(".cm-line") && view?.posAtCoords({ x, y });
  // Past the end of a line, the nearest position is still that line's last word.
  if (!cell || typeof at !== "number" || Math.abs((view?.coordsAtPos(at)?.left ?? 0) - x) > 10) {
    return undefined;
  }
  const code = cell.model.sharedModel.getSource();
  const cursor_pos = [...code.slice(0, at)].length;
  const reply = await kernel.requestInspect({ code, cursor_pos, detail_level: 0 });
  return /^Schema\(\d+ column.*/ms.exec(String(reply.content.data?.["text/plain"]))?.[0];
}
