import { onTestFinished } from "vitest";
import { startFakeVendor } from "./fake-vendor.js";

/** A fake vendor, closed when the test ends. */
export async function tempVendor() {
  const vendor = await startFakeVendor();
  onTestFinished(() => vendor.close());
  return vendor;
}
