import { isIPv6 } from "node:net";
import { hashOf } from "../lexicon/characters.js";
import type { Scan } from "./scan.js";

const LOCAL_PART = /(?<=([\p{L}\d](?:[\p{L}\p{M}\d._%+-]|'(?=\p{L})){0,63}) ?)@/uy;
const DOMAIN = /@ ?[\p{L}\d][\p{L}\d-]{0,62}(?:\.[\p{L}\d-]{1,63}){0,6}\.\p{L}{2,24}/uy;
const CREDENTIALS = /(?<=:\/\/([^\s/:@]{0,64}:[^\s/@]{1,128}))@/y;
const SPELT_OUT =
  /[\w.+-]{1,64}(?: ?[[(]at[\])] ?[\w-]{1,63}(?:(?:\.| ?[[(]dot[\])] ?| dot )[a-z]{2,24}){1,3}| at [\w-]{1,63}(?: dot [a-z]{2,24}){1,3})/iy;
const IPV6 = /[\da-f]{1,4}(?:::?[\da-f]{1,4}){1,7}(?![\w:])/iy;
/** Text without one of these needs no search. */
export const INTERNET_SIGN = /@|::|:[\da-fA-F]{1,4}:[\da-fA-F]{1,4}:| (?:dot|DOT) |[[(](?:at|AT)[\])]/;
const AT = hashOf("at");
const DOT = hashOf("dot");
const COLON = 58;
const AT_SIGN = 64;

/** E-mail addresses, passwords in URLs and IPv6 addresses. */
export function findInternetAddresses(scan: Scan): void {
  const { text, words } = scan;
  for (let index = 0; index < words.length; index++) {
    const { start, end, hash, taken } = scan.word(index);
    if (text.charCodeAt(start - 1) === AT_SIGN) readAtSign(scan, start - 1);
    else if (text.charCodeAt(start - 2) === AT_SIGN && text[start - 3] === " ") readAtSign(scan, start - 2);
    else if (hash === AT && (text[end] !== " " || scan.word(index + 2).hash === DOT)) readSpeltOut(scan, index);
    else if (text.charCodeAt(end) === COLON && end - start <= 4 && !taken) readIpv6(scan, start);
  }
}

function readAtSign(scan: Scan, at: number): void {
  CREDENTIALS.lastIndex = at;
  const credentials = CREDENTIALS.exec(scan.text)?.[1];
  if (credentials) {
    scan.claim("SECRET", at - credentials.length, at);
    return;
  }
  const end = scan.match(DOMAIN, at);
  LOCAL_PART.lastIndex = at;
  const local = end ? LOCAL_PART.exec(scan.text)?.[1] : undefined;
  if (local) scan.claim("EMAIL", scan.text.lastIndexOf(local, at - local.length), end);
}

function readSpeltOut(scan: Scan, atIndex: number): void {
  let first = atIndex - 1;
  while (first > atIndex - 5 && /^[._-]$/.test(scan.gap(first))) first--;
  const { start } = scan.word(first);
  const end = start < 0 ? 0 : scan.match(SPELT_OUT, start);
  if (end) scan.claim("EMAIL", start, end);
}

function readIpv6(scan: Scan, start: number): void {
  const end = scan.match(IPV6, start);
  const address = end - start > 6 ? scan.text.slice(start, end) : "";
  if ((address.includes("::") || address.length > 14) && /\d/.test(address) && isIPv6(address))
    scan.claim("IP", start, end);
}
