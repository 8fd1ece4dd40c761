import { randomUUID } from "node:crypto";
import type { LiveView } from "../../renderers/host.js";

/** The kernel never hears that an output was cleared, so it forgets the views least lately used. */
const mostViews = 200;

/** The outputs that a front end can ask questions of. */
export class Views {
  private readonly views = new Map<string, LiveView>();

  /** The id is random, so that an output of an earlier kernel cannot match. */
  add(view: LiveView): string {
    const id = randomUUID();
    this.views.set(id, view);
    const [oldest] = this.views.keys();
    if (this.views.size > mostViews) this.views.delete(oldest);
    return id;
  }

  find(id: string): LiveView | undefined {
    const view = this.views.get(id);
    if (view && this.views.delete(id)) this.views.set(id, view);
    return view;
  }
}
