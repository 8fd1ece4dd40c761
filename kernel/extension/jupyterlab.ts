// The little of JupyterLab 4's API that the extension uses. Its own types are hundreds of packages.

export type Bundle = Readonly<Record<string, unknown>>;

interface Signal {
  connect(slot: () => void): unknown;
}

export interface Disposable {
  readonly isDisposed: boolean;
  dispose(): void;
}

export interface Widget extends Disposable {
  readonly node: HTMLElement;
}

/** Lumino's container of widgets. */
export interface Panel extends Widget {
  readonly widgets: readonly Widget[];
  addWidget(widget: Widget): void;
}

export interface Lumino {
  readonly Panel: new () => Panel;
  readonly Widget: new (options: { node: HTMLElement }) => Widget;
}

export interface MimeModel {
  readonly data: Bundle;
  readonly metadata: Bundle;
  readonly trusted: boolean;
}

export interface Renderer extends Widget {
  renderModel(model: MimeModel): Promise<void>;
}

export interface RenderMime {
  addFactory(
    factory: { safe: boolean; mimeTypes: string[]; createRenderer(): Renderer },
    rank: number,
  ): void;
  preferredMimeType(bundle: Bundle, safe: "any" | "ensure"): string | undefined;
  createRenderer(mimeType: string): Renderer;
  createModel(options: Partial<MimeModel>): MimeModel;
}

export interface Comm extends Disposable {
  onClose: () => void;
  open(): unknown;
  send(data: object): {
    onIOPub: (message: { header: { msg_type: string }; content: { data?: unknown } }) => void;
    readonly done: Promise<unknown>;
  };
}

export interface Kernel {
  readonly name: string;
  readonly status: string;
  readonly connectionStatus: string;
  createComm(target: string): Comm;
  requestInspect(request: object): Promise<{ content: { data?: Bundle } }>;
}

export interface SessionContext {
  readonly session: { readonly kernel: Kernel | null } | null;
  readonly kernelChanged: Signal;
  readonly statusChanged: Signal;
  readonly connectionStatusChanged: Signal;
}

export interface CellModel {
  readonly type: string;
  readonly sharedModel: { getSource(): string };
  mimeType: string;
}

/** CodeMirror's. */
interface EditorView {
  posAtCoords(point: { x: number; y: number }): number | null;
  coordsAtPos(position: number): { left: number } | null;
}

interface Cell extends Widget {
  readonly model: CellModel;
  readonly editor: { readonly editor: EditorView } | null;
}

export interface NotebookPanel {
  readonly sessionContext: SessionContext;
  readonly content: {
    readonly node: HTMLElement;
    readonly widgets: readonly Cell[];
    readonly rendermime: RenderMime;
    readonly codeMimetype: string;
    readonly modelContentChanged: Signal;
    readonly model: {
      readonly cells: Iterable<CellModel>;
      readonly defaultKernelName: string;
    } | null;
  };
}

export interface Application {
  readonly docRegistry: {
    addWidgetExtension(name: string, extension: { createNew(panel: NotebookPanel): void }): unknown;
  };
}

/** By package and version, the modules that JupyterLab shares with its extensions. */
export type SharedScope = Record<
  string,
  Record<string, { readonly loaded?: unknown; get(): Promise<() => unknown> | (() => unknown) }>
>;
