// What a live output and the JupyterLab extension say to each other, as JSON.

/** Stands in a bundle beside the still forms. Its content is a `LiveOutput`. */
export const liveType = "application/vnd.fusebook.live+json";

export interface LiveOutput {
  /** Names the view in the kernel that made it. */
  readonly id: string;
  readonly kind: "table" | "controls";
}

export type ControlSpec = { readonly name: string; readonly label: string } & (
  | {
      readonly kind: "slider";
      readonly min: number;
      readonly max: number;
      readonly step: number;
      readonly value: number;
    }
  /** `value` is a position among the `options`. */
  | { readonly kind: "menu"; readonly options: readonly string[]; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
);

/** Without `values`, it asks for the controls. With them, for the function's result as a bundle. */
export interface ControlsRequest {
  readonly values?: readonly (number | string)[];
}
