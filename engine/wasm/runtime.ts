/** The part of the WebAssembly global that is used; its types come only with the DOM's. */
interface Runtime {
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Module: {
    new (bytes: Uint8Array): object;
    imports(module: object): { module: string; name: string }[];
  };
  Instance: new (module: object, imports: object) => { exports: unknown };
}

export const { WebAssembly } = globalThis as unknown as { WebAssembly: Runtime };
