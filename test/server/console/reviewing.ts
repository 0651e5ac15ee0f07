import { stringify } from "yaml";
import { freshGateway } from "../../governance/support.js";
import { fieldOf, signedIn } from "./site.js";

export const EDIT_KIND = "/playground/edit?file=prompts/welfare/kind.v1.0.md";

const TEST = { task: "notes.tidy.v1", style_tokens: ["KIND"], checks: [{ contains: "OK" }] };

/** A gateway whose small library is approved, with `propose`, which submits an edit of KIND from the editor. */
export async function startReview(options = {}) {
  const gateway = await freshGateway({ ...options, files: { "prompts/tests/tidy.yaml": stringify(TEST) } });
  await gateway.merge(await gateway.approved());
  const author = await signedIn(gateway.url, "author");
  const submit = async (edit, fields = {}) => {
    const { html } = await author.get(EDIT_KIND);
    const text = edit(gateway.gateway.live.current().files.get("prompts/welfare/kind.v1.0.md"));
    return author.post(EDIT_KIND, { base: fieldOf(html, "base"), text, message: "Softer", propose: "true", ...fields });
  };
  const propose = async (words = "Be warm.", fields = {}) =>
    (await submit((text) => text.replace("Be kind.", words), fields)).location.replace("/console", "");
  return { ...gateway, author, submit, propose };
}
