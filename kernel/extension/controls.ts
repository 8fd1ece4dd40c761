import type { ControlsAnswer, ControlSpec, ViewReply } from "../../renderers/live/protocol.js";
import type { Channel } from "./channel.js";
import { element, takeKeys, textInput } from "./dom.js";
import type { Bundle } from "./jupyterlab.js";

/** The inputs of `interact`. While its function runs, changes wait, and only the last is sent. */
export class Controls {
  readonly node = element("div", "fb-live fb-controls");
  private values: (number | string)[] = [];
  private isRunning = false;
  private isStale = false;

  constructor(
    private readonly channel: Channel,
    private readonly view: string,
    private readonly isWanted: () => boolean,
    private readonly show: (bundles: readonly Bundle[]) => Promise<void>,
  ) {
    takeKeys(this.node);
  }

  /** False if the kernel no longer has them. */
  async open(): Promise<boolean> {
    const reply = await this.channel.ask({ view: this.view, request: {}, isWanted: this.isWanted });
    if (!reply.answer) return false;
    const { controls } = reply.answer as ControlsAnswer;
    this.values = controls.map(({ value }) => value);
    for (const [at, control] of controls.entries()) {
      const inputs = inputsFor(control, (value) => void this.change(at, value));
      this.node.append(element("label", "", element("span", "", control.label), ...inputs));
    }
    await this.show(bundlesOf(reply));
    return true;
  }

  private async change(at: number, value: number | string): Promise<void> {
    this.values[at] = value;
    this.isStale = true;
    if (this.isRunning) return;
    this.isRunning = true;
    this.node.ariaBusy = "true";
    try {
      while (this.isStale) {
        this.isStale = false;
        const request = { values: [...this.values] };
        const reply = await this.channel.ask({ view: this.view, request, isWanted: this.isWanted });
        if (this.isWanted()) await this.show(bundlesOf(reply));
      }
    } finally {
      this.isRunning = false;
      this.node.ariaBusy = "false";
    }
  }
}

function bundlesOf({ answer, error, outputs }: ViewReply): Bundle[] {
  if (!error) {
    const { printed, bundle } = answer as ControlsAnswer;
    return [...printed, ...outputs, bundle];
  }
  const report = error.traceback?.join("\n") ?? `${error.ename}: ${error.evalue}`;
  return [...outputs, { "application/vnd.jupyter.stderr": report }];
}

function inputsFor(control: ControlSpec, changed: (value: number | string) => void): HTMLElement[] {
  if (control.kind === "text") {
    return [Object.assign(textInput(control.label, changed), { value: control.value })];
  }
  if (control.kind === "menu") {
    const menu = element(
      "select",
      "",
      ...control.options.map((text) => element("option", "", text)),
    );
    menu.selectedIndex = control.value;
    menu.onchange = () => changed(menu.selectedIndex);
    return [menu];
  }
  const { min, max, step, value, label } = control;
  const slider = element("input");
  Object.assign(slider, { type: "range", min, max, step, value, ariaLabel: label });
  const reading = element("output", "", String(value));
  slider.oninput = () => changed(Number((reading.value = slider.value)));
  return [slider, reading];
}
