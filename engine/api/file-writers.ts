import { FrameActions } from "./frame-actions.js";

/** The methods of a DataFrame that write files. */
export abstract class FileWriters extends FrameActions {}
