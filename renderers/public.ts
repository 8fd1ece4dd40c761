export type { MimeBundle } from "./host.js";
