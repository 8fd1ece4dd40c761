export * from "./renderers/public.js";
