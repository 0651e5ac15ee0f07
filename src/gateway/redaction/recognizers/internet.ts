import { isIPv6 } from "node:net";
import { type Finding, finding } from "../pii-types.js";
import type { Scan } from "../scan.js";

/** Only scripts with capitals, since Chinese and Japanese run on into an address with no space. */
const LETTER = "\\p{Lu}\\p{Ll}\\d";
const AT_SIGN = new RegExp(
  `@(?:(?<=://([^\\s/:@]{0,64}:[^\\s/@]{1,128})@)|(?<=([${LETTER}](?:[${LETTER}\\p{M}._%+-]|'(?=\\p{L})){0,63} ?)@)` +
    ` ?[${LETTER}][${LETTER}-]{0,62}(?:\\.[${LETTER}-]{1,63}){0,6}\\.[\\p{Lu}\\p{Ll}]{2,24})`,
  "gu",
);
const SPELT_OUT =
  /(?<![\w.+-])[\w.+-]{1,64}(?: ?[[(]at[\])] ?[\w-]{1,63}(?:(?:\.| ?[[(]dot[\])] ?| dot )[a-z]{2,24}){1,3}| at [\w-]{1,63}(?: dot [a-z]{2,24}){1,3})/gi;
const HEX_GROUPS = /(?<![\w:])[\da-f]{1,4}(?:::?[\da-f]{1,4}){1,7}(?![\w:])/gi;
const MAC_ADDRESS = /^(?:\w\w:){5}\w\w$/;
/** Text without one of these needs no search. */
const MAY_BE_SPELT = / (?:dot|DOT) |[[(](?:at|AT)[\])]/;
const MAY_BE_HEX = /:(?:[\da-fA-F]{1,4}:[\da-fA-F]{1,4})?:/;

/** E-mail addresses, passwords in URLs, and IPv6 and MAC addresses. */
export function findInternetAddresses(scan: Scan): Finding[] {
  const { stretch } = scan;
  const found = MAY_BE_SPELT.test(stretch) ? scan.findAll(SPELT_OUT, "EMAIL", 0.9, "an address, spelt out") : [];
  for (const { 0: domain, 1: credentials, 2: local = "", index } of stretch.includes("@")
    ? stretch.matchAll(AT_SIGN)
    : []) {
    const at = scan.from + index;
    if (credentials) found.push(finding("SECRET", at - credentials.length, at, 0.98, "a password in a URL"));
    else found.push(finding("EMAIL", at - local.length, at + domain.length, 0.98, "has this form"));
  }
  if (!MAY_BE_HEX.test(stretch)) return found;
  const addresses = scan.findAll(HEX_GROUPS, "IP", 0.9, "has this form").filter(({ start, end }) => {
    const address = scan.text.slice(start, end);
    return address.length > 6 && /\d/.test(address) && (isIPv6(address) || MAC_ADDRESS.test(address));
  });
  return found.concat(addresses);
}
