import { readFileSync } from "node:fs";
import { type Model, WEIGHT_STEP } from "./crf.js";

const bytes = readFileSync(new URL("weights.bin", import.meta.url));

/** Made by `npm run train`. CREDITS.md names what it learned from. */
export const MODEL: Model = {
  weights: new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length),
  scale: WEIGHT_STEP,
};
