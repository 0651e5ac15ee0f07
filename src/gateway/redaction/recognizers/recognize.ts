import type { Finding } from "../pii-types.js";
import type { Scan } from "../scan.js";
import { findAddresses } from "./addresses.js";
import { findBirthDates } from "./birth-dates.js";
import { type Context, findAllowed, findPatterns, findTokens } from "./configured.js";
import { findInFields } from "./fields.js";
import { findInternetAddresses } from "./internet.js";
import { findInDirectory } from "./known.js";
import { findLabelledNumbers } from "./labelled-numbers.js";
import { findNames } from "./names.js";
import { findNumberShapes } from "./number-shapes.js";
import { findPlates } from "./plates.js";
import { findQuantities } from "./quantities.js";
import { findSecrets } from "./secrets.js";
import { findUserNames } from "./user-names.js";

/** A pure function. None sees another's findings, so their order is free: the resolver settles what they disagree on. */
type Recognizer = (scan: Scan, context: Context) => readonly Finding[];

const RECOGNIZERS: readonly Recognizer[] = [
  findNames,
  findInDirectory,
  findInFields,
  findAddresses,
  findBirthDates,
  findInternetAddresses,
  findLabelledNumbers,
  findNumberShapes,
  findPlates,
  findSecrets,
  findUserNames,
  findPatterns,
  findQuantities,
  findAllowed,
  findTokens,
];

export function recognize(scan: Scan, context: Context): Finding[] {
  const findings: Finding[] = [];
  for (const recognizer of RECOGNIZERS) for (const found of recognizer(scan, context)) findings.push(found);
  return findings;
}
