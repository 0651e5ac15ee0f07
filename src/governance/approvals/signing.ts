import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { GatewayError } from "../../platform/errors.js";

/** Ed25519 keys as base64 DER, which fits on one line of an environment file. */
export function createKeyPair(): { signing_key: string; public_key: string } {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  return {
    signing_key: privateKey.export({ format: "der", type: "pkcs8" }).toString("base64"),
    public_key: publicKey.export({ format: "der", type: "spki" }).toString("base64"),
  };
}

/**
 * The variable may list several keys, with commas between them, so that old approvals stay valid after a change of key.
 */
export function trustedKeys(env: NodeJS.ProcessEnv): KeyObject[] {
  return (env.TIERGATE_PUBLIC_KEY ?? "")
    .split(",")
    .map((text) =>
      readKey("TIERGATE_PUBLIC_KEY", text, (key) => createPublicKey({ key, format: "der", type: "spki" })),
    );
}

export function signingKey(env: NodeJS.ProcessEnv): KeyObject {
  const key = readKey("TIERGATE_SIGNING_KEY", env.TIERGATE_SIGNING_KEY, (der) =>
    createPrivateKey({ key: der, format: "der", type: "pkcs8" }),
  );
  if (trustedKeys(env).some((trusted) => trusted.equals(createPublicKey(key)))) return key;
  throw keyError("TIERGATE_SIGNING_KEY and TIERGATE_PUBLIC_KEY are not a pair");
}

function readKey(name: string, text: string | undefined, parse: (der: Buffer) => KeyObject): KeyObject {
  if (!text?.trim()) throw keyError(`${name} is not set`);
  let key: KeyObject | undefined;
  try {
    key = parse(Buffer.from(text, "base64"));
  } catch {
    throw keyError(`${name} is not a key of that kind`);
  }
  if (key.asymmetricKeyType === "ed25519") return key;
  throw keyError(`${name} is not an Ed25519 key`);
}

function keyError(cause: string): GatewayError {
  return new GatewayError(
    "UNAVAILABLE",
    `${cause}. Set it in the environment, from the pair that \`tiergate signing-key\` makes.`,
  );
}
