/** Characters that show nothing, and so could split a word or a number unseen. */
const INVISIBLE = "\\u00ad\\u034f\\u180e\\u200b-\\u200f\\u202a-\\u202e\\u2060-\\u2064\\u2066-\\u2069\\ufeff";
const LOOK_ALIKE =
  "\\u00a0\\u02bc\\u0660-\\u0669\\u06f0-\\u06f9\\u0966-\\u096f\\u1680\\u2000-\\u200a\\u2010-\\u2013\\u2018\\u2019\\u2028\\u2029\\u202f\\u205f\\u2212\\u3000\\uff01-\\uff5e";
export const UNUSUAL = new RegExp(`[${INVISIBLE}${LOOK_ALIKE}]`, "g");
const HAS_UNUSUAL = new RegExp(UNUSUAL.source);
const IS_INVISIBLE = new RegExp(`[${INVISIBLE}]`);

export function isInvisible(character: string): boolean {
  return IS_INVISIBLE.test(character);
}

/** Drops invisible characters, and turns each unusual space, dash, apostrophe, digit or full-width form into ASCII. */
export function fold(text: string): string {
  return HAS_UNUSUAL.test(text) ? text.replace(UNUSUAL, plainForm) : text;
}

function plainForm(character: string): string {
  const code = character.charCodeAt(0);
  if (code >= 0xff01) return String.fromCharCode(code - 0xfee0);
  if (code >= 0x0660 && code <= 0x06f9) return String(code & 15);
  if (code >= 0x0966 && code <= 0x096f) return String(code - 0x0966);
  if (code === 0x02bc || code === 0x2018 || code === 0x2019) return "'";
  if ((code >= 0x2010 && code <= 0x2013) || code === 0x2212) return "-";
  if (code === 0x2028 || code === 0x2029) return "\n";
  return isInvisible(character) ? "" : " ";
}
