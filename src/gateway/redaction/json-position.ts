/**
 * Follows text as it streams by and tells whether it has stopped inside a JSON string. JSON may sit in prose or in a
 * code fence, so a quotation mark opens a string only where JSON allows one.
 */
export function createJsonPosition(expected: boolean): { advance(text: string): void; inString(): boolean } {
  let depth = 0;
  let inString = false;
  let escaped = false;
  let previous = "";

  function withinString(character: string): void {
    if (escaped) escaped = false;
    else if (character === "\\") escaped = true;
    else if (character === '"') inString = false;
    else if (character === "\n" && !expected) {
      inString = false;
      depth = 0;
    }
  }

  function betweenStrings(character: string): void {
    if (character <= " ") return;
    if (character === '"') inString = depth > 0 ? "{[,:".includes(previous) : expected && previous === "";
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth = Math.max(0, depth - 1);
    else if (!expected && !",:0123456789+-.Etruefalsn".includes(character)) depth = 0;
    previous = character;
  }

  return {
    advance(text) {
      for (const character of text) (inString ? withinString : betweenStrings)(character);
    },
    inString: () => inString,
  };
}
