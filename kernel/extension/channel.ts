import type { ViewQuestion, ViewReply } from "../../renderers/live/protocol.js";
import type { Comm, Kernel, SessionContext } from "./jupyterlab.js";

export const kernelName = "fusebook";

export interface Question extends ViewQuestion {
  /** Whether the user is not waiting for it, so that any other goes first. */
  readonly isBackground?: boolean;
  /** Once this is false, the question is dropped, and its reply has no answer. */
  isWanted?(): boolean;
}

interface Waiting {
  readonly question: Question;
  /** Of every attempt. */
  readonly outputs: Record<string, unknown>[];
  resolve(reply: ViewReply): void;
}

const gone: ViewReply = {
  error: { ename: "ViewGone", evalue: "This output is no longer live. Run its cell again." },
  outputs: [],
};

/** A notebook's comm to the kernel. It asks one question at a time, so that stale ones can be dropped. */
export class Channel {
  private kernel: Kernel | undefined;
  private comm: Comm | undefined;
  private readonly refusers = new WeakSet<Kernel>();
  private readonly waiting: Waiting[] = [];
  private current: Question | undefined;
  private isCurrentDismissed = false;

  constructor(private readonly context: SessionContext) {
    const { kernelChanged, statusChanged, connectionStatusChanged } = context;
    for (const signal of [kernelChanged, statusChanged, connectionStatusChanged]) {
      signal.connect(() => this.open());
    }
  }

  ask(question: Question): Promise<ViewReply> {
    return new Promise((resolve) => {
      this.waiting.push({ question, outputs: [], resolve });
      if (this.current) this.dismiss(this.current, question);
      else void this.serve();
    });
  }

  /** The open comm is how the kernel knows to make outputs live, so it must precede the first cell. */
  private open(): void {
    const kernel = this.context.session?.kernel;
    if (kernel === this.kernel && this.comm?.isDisposed === false) return;
    this.comm = undefined;
    if (kernel?.name !== kernelName || kernel.status === "dead" || this.refusers.has(kernel))
      return;
    // A restart discards comms, and what was queued, until the kernel has connected again.
    if (kernel === this.kernel && kernel.connectionStatus !== "connected") return;
    this.kernel = kernel;
    this.comm = kernel.createComm(kernelName);
    // An older kernel refuses it, and would be asked again at each change of its status.
    this.comm.onClose = () => this.refusers.add(kernel);
    this.comm.open();
  }

  private dismiss(current: Question, next: Question): void {
    const isInTheWay =
      current.isWanted?.() === false || (current.isBackground && !next.isBackground);
    if (!isInTheWay || this.isCurrentDismissed || this.comm?.isDisposed !== false) return;
    this.isCurrentDismissed = true;
    this.comm.send({});
  }

  private async serve(): Promise<void> {
    while (this.waiting.length > 0) {
      const urgent = this.waiting.findIndex(({ question }) => !question.isBackground);
      const [next] = this.waiting.splice(Math.max(urgent, 0), 1);
      const isWanted = next.question.isWanted?.() ?? true;
      [this.current, this.isCurrentDismissed] = [next.question, false];
      const reply = isWanted ? await this.send(next.question) : undefined;
      next.outputs.push(...(reply?.outputs ?? []));
      if (reply?.gaveWay) this.waiting.push(next);
      else next.resolve({ ...reply, outputs: next.outputs });
    }
    this.current = undefined;
  }

  private async send({ view, request, givesWay }: Question): Promise<ViewReply> {
    let reply = gone;
    if (this.comm?.isDisposed !== false) return reply;
    const future = this.comm.send({ view, request, givesWay });
    future.onIOPub = ({ header, content }) => {
      if (header.msg_type === "comm_msg") reply = content.data as ViewReply;
    };
    await future.done.catch(() => {}); // A restart cancels it.
    return reply;
  }
}
