import { randomUUID } from "node:crypto";
import type { LiveView } from "../../renderers/host.js";

/** The kernel never hears that an output was cleared, so it forgets the views least lately used. */
const mostViews = 200;

export type ViewStore = Pick<Views, "add" | "nameOf">;

/** The outputs that a front end can ask questions of. */
export class Views {
  private readonly views = new Map<string, LiveView>();
  private readonly made = new Map<string, readonly string[]>();

  /** `nameOf` gives the code by which a cell reaches a value, for a view that writes code. */
  constructor(readonly nameOf: (value: unknown) => string | undefined) {}

  /** The id is random, so that an output of an earlier kernel cannot match. */
  add(view: LiveView): string {
    const id = randomUUID();
    this.views.set(id, view);
    const [oldest] = this.views.keys();
    if (this.views.size > mostViews) this.forget(oldest);
    return id;
  }

  /** For the views that one answer of the view `owner` makes. They replace its earlier ones. */
  madeBy(owner: string): ViewStore {
    const own: string[] = [];
    const add = (view: LiveView): string => {
      if (own.length === 0) this.made.get(owner)?.forEach((id) => this.forget(id));
      this.made.set(owner, own);
      const id = this.add(view);
      own.push(id);
      return id;
    };
    return { add, nameOf: this.nameOf };
  }

  private forget(id: string): void {
    this.views.delete(id);
    this.made.delete(id);
  }

  find(id: string): LiveView | undefined {
    const view = this.views.get(id);
    if (view && this.views.delete(id)) this.views.set(id, view);
    return view;
  }
}
