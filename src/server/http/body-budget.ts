import { GatewayError } from "../../platform/errors.js";

const SMALL_BODY_BYTES = 64 * 1024;
/** The rest is kept for small bodies, so that large ones cannot shut them out. */
const SHARE_FOR_LARGE = 0.75;

/** One request's part of `limits.max_body_bytes_in_flight`. */
export interface BodyClaim {
  /** The error for a body of this size, if there is no room for it now. */
  refusal(bytes: number): GatewayError | undefined;
  /** Sets how much the request holds. */
  hold(bytes: number): void;
}

/**
 * Counts the request bodies that one gateway holds. Bytes count once they have arrived, so a caller cannot take up room
 * by declaring a length and sending nothing.
 */
export function createBodyBudget(): (limit: number) => BodyClaim {
  const total = { small: 0, large: 0 };
  const sizeOf = (bytes: number) => (bytes > SMALL_BODY_BYTES ? "large" : "small");

  return (limit) => {
    let held = 0;
    const heldByOthers = (size: keyof typeof total) => total[size] - (sizeOf(held) === size ? held : 0);
    const fits = (bytes: number) => {
      const [small, large, limitForLarge] = [heldByOthers("small"), heldByOthers("large"), limit * SHARE_FOR_LARGE];
      // A body that is the only one of its size fits, or one over this limit would be told to try again for ever.
      if (heldByOthers(sizeOf(bytes)) === 0) return true;
      if (sizeOf(bytes) === "small") return small + bytes + Math.min(large, limitForLarge) <= limit;
      return large + bytes <= Math.min(limitForLarge, limit - small);
    };
    return {
      refusal(bytes) {
        if (fits(bytes)) return undefined;
        const message = `The gateway has no room for this body among the ${limit} bytes that it may hold (limits.max_body_bytes_in_flight). Try again shortly.`;
        return new GatewayError("UNAVAILABLE", message, { retry_after_s: 1, retryable: true });
      },
      hold(bytes) {
        total[sizeOf(held)] -= held;
        total[sizeOf(bytes)] += bytes;
        held = bytes;
      },
    };
  };
}
