import { PlanError, quote } from "../errors.js";
import type { Channel } from "./channel.js";
import type { ConfigResponse } from "./protocol.js";
import { TIME_ZONE } from "./types.js";

type Config = Readonly<Record<string, string>>;

/** The SQL that is sent has Fusebook's meaning under these. */
const REQUIRED: Config = {
  "spark.sql.ansi.enabled": "true",
  "spark.sql.session.timeZone": TIME_ZONE,
  "spark.sql.parser.escapedStringLiterals": "false",
};

const NAMES_OF_UTC = /^(?:(?:Etc\/)?(?:UTC|GMT)|Z|[+-]00(?::00)?)$/;

export function checkConfig(given: Config): Config {
  for (const [key, value] of Object.entries(REQUIRED)) {
    if ((given[key] ?? value) === value) continue;
    throw new PlanError(`${key} must be ${value}: queries would mean something else otherwise.`);
  }
  return given;
}

/** Sets what the user gave, and what Fusebook needs. */
export async function configure(channel: Channel, given: Config, isShared: boolean): Promise<void> {
  if (isShared) await refuseToDisturb(channel, given);
  const pairs = Object.entries({ ...given, ...REQUIRED }).map(([key, value]) => ({ key, value }));
  await channel.call("Config", { operation: { set: { pairs } } });
}

/** Settings belong to the session, so a change would alter its other clients' answers. */
async function refuseToDisturb(channel: Channel, given: Config): Promise<void> {
  const keys = Object.keys(REQUIRED).filter((key) => !(key in given));
  if (keys.length === 0) return;
  const { pairs = [] } = await channel.call<ConfigResponse>("Config", {
    operation: { get: { keys } },
  });
  const meaning = (value: string): string =>
    NAMES_OF_UTC.test(value) ? TIME_ZONE : value.trim().toLowerCase();
  const others = pairs.filter(({ key, value = "" }) => meaning(value) !== REQUIRED[key]);
  if (others.length === 0) return;
  const found = others.map(({ key, value = "" }) => `${key} = ${quote(value)}`).join(" and ");
  const needed = JSON.stringify(Object.fromEntries(others.map(({ key }) => [key, REQUIRED[key]])));
  throw new PlanError(
    `The shared Spark session has ${found}, under which queries would mean something else. Leave out session_id for a session of your own, or pass { config: ${needed} } to change it for all of its clients.`,
  );
}
