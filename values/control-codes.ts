/** Characters that move the cursor, command a terminal, or reverse the text around them. */
export const controlCode = /([\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069])/gu;

const named: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Writes each control code as its JavaScript escape. */
export function escapeControlCodes(text: string): string {
  return text.replace(controlCode, (code) => {
    const hex = code.charCodeAt(0).toString(16);
    return named[code] ?? (hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`);
  });
}
