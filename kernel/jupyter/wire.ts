// Jupyter's wire protocol: how a message is split into frames and signed.
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import { wellFormedJson } from "../well-formed.js";

export const protocolVersion = "5.3";
const delimiter = Buffer.from("<IDS|MSG>");
/** As many as jupyter_client remembers. */
const rememberedSignatures = 2 ** 16;

export type Content = Record<string, unknown>;

export interface Message {
  /** Routes the reply to the client that asked. */
  readonly identities: readonly Buffer[];
  readonly header: { readonly msg_type: string };
  readonly content: Content;
}

export class Wire {
  private readonly session = randomUUID();
  private readonly seen = new Set<string>();

  /** An empty `key` turns signing off. */
  constructor(
    private readonly key: string,
    private readonly hash: string,
  ) {}

  /** Throws if the message is malformed, wrongly signed or a repeat. */
  decode(frames: readonly Buffer[]): Message {
    const start = frames.findIndex((frame) => frame.equals(delimiter));
    const [signature, ...parts] = frames.slice(start + 1, start + 6);
    if (start < 0 || parts.length < 4) throw new Error("frames are missing");
    const expected = Buffer.from(this.sign(parts));
    const isSigned = signature.length === expected.length && timingSafeEqual(signature, expected);
    if (this.key !== "" && !isSigned) throw new Error("its signature is wrong");
    if (this.key !== "") this.refuseReplay(signature.toString());
    const [header, , , content] = parts.map((part) => Object(JSON.parse(part.toString())));
    if (typeof header.msg_type !== "string") throw new Error("it has no type");
    return { identities: frames.slice(0, start), header, content };
  }

  encode(route: readonly Buffer[], type: string, content: object, parent?: Message): Buffer[] {
    const header = {
      msg_id: randomUUID(),
      session: this.session,
      username: "kernel",
      date: new Date().toISOString(),
      msg_type: type,
      version: protocolVersion,
    };
    const parts = [header, parent?.header ?? {}, {}, content].map((part) =>
      Buffer.from(wellFormedJson(part)),
    );
    return [...route, delimiter, Buffer.from(this.sign(parts)), ...parts];
  }

  private refuseReplay(signature: string): void {
    if (this.seen.has(signature)) throw new Error("it was received before");
    this.seen.add(signature);
    const [oldest] = this.seen;
    if (this.seen.size > rememberedSignatures) this.seen.delete(oldest);
  }

  private sign(parts: readonly Buffer[]): string {
    if (this.key === "") return "";
    const hmac = createHmac(this.hash, this.key);
    for (const part of parts) hmac.update(part);
    return hmac.digest("hex");
  }
}
