// What the kernels may ask about a character. The answers are Unicode's, which no locale changes.

/** Questions 1 to 3, as wasm/assembly/text/letter-case.ts numbers them. */
const MAPPINGS: readonly ((character: string) => string)[] = [
  (character) => character.toLowerCase(),
  (character) => character.toUpperCase(),
  foldCase,
];

/** The bits of a mapping's flags, from the lowest. */
let properties: readonly RegExp[] | undefined;

/** A set of characters, for kernels to ask about. */
export interface CharacterClass {
  readonly question: number;
  readonly members: RegExp;
}

/** The kernels cache their answers, so a number is never used twice. */
let lastQuestion = MAPPINGS.length;

export function characterClass(members: RegExp): CharacterClass {
  return { question: ++lastQuestion, members };
}

/** For a mapping, 6 bytes for its text, their count, and the flags. For a class, 1 or 0. */
export function answer(
  question: number,
  point: number,
  classes: readonly CharacterClass[],
): Uint8Array {
  const character = String.fromCodePoint(Math.min(point, 0x10ffff));
  if (question > MAPPINGS.length) {
    const { members } = classes.find((each) => each.question === question) as CharacterClass;
    return Uint8Array.of(+members.test(character));
  }
  properties ??= [/[\p{Alphabetic}\p{N}]/u, /\p{Cased}/u, /\p{Case_Ignorable}/u];
  const bytes = Buffer.alloc(8);
  bytes[6] = bytes.write(MAPPINGS[question - 1](character), 0, 6);
  bytes[7] = properties.reduce((flags, test, bit) => flags | (+test.test(character) << bit), 0);
  return bytes;
}

/** Simple case folding: a character stays one character, so "ß" is not "ss". */
function foldCase(character: string): string {
  // The dotless i shares its capital with i, but is another letter.
  if (character === "ı") return character;
  const upper = character.toUpperCase();
  const lower = (upper.length === character.length ? upper : character).toLowerCase();
  return lower.length === character.length ? lower : character;
}
