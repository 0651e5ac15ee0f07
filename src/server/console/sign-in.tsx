import { ERROR_STATUS, GatewayError } from "../../platform/errors.js";
import { link } from "./links.js";
import { catchRefusal, page } from "./page.js";
import type { View } from "./respond.js";
import { Field, Form } from "./ui/forms.js";

export const signInPages = [
  page({ path: "/sign-in", access: "sign_in" }, ({ context, caller }) => {
    const next = withinConsole(context.req.query("next"));
    if (caller) return context.redirect(next, 303);
    return signInView(next, { cameFromElsewhere: context.req.header("sec-fetch-site") === "cross-site" });
  }),

  page({ method: "post", path: "/sign-in", access: "sign_in" }, async (visit) => {
    const { context, gateway, snapshot, sessions, form } = visit;
    const next = withinConsole(form.get("next"));
    const key = form.get("key")?.trim() ?? "";
    if (!snapshot.keyring.byKey(key)) {
      const refusal = await catchRefusal(() => gateway.throttleWrongKey(context.env.disconnectSignal));
      if (refusal instanceof GatewayError) {
        context.header("retry-after", String(refusal.details.retry_after_s));
        return { ...signInView(next, { error: refusal.message }), status: ERROR_STATUS[refusal.code] };
      }
      const error = "That key is not known. Check that you copied all of it, or ask for a new one.";
      return { ...signInView(next, { error }), status: 401 };
    }
    await sessions.begin(context, key);
    return context.redirect(next, 303);
  }),

  page({ method: "post", path: "/sign-out", access: "key" }, async ({ context, sessions }) => {
    await sessions.end(context);
    return context.redirect(link("/sign-in"), 303);
  }),
];

function withinConsole(address: string | null | undefined): string {
  return address && /^\/console(\/[\w-][\w.-]*)*(\?[!-~]*)?$/.test(address) ? address : link("");
}

function signInView(next: string, { error, cameFromElsewhere }: { error?: string; cameFromElsewhere?: boolean }): View {
  const body = (
    <>
      <Form class="card padded stack" action={link("/sign-in")}>
        <input type="hidden" name="next" value={next} />
        <Field name="key" label="Your key" hint="Whoever runs this gateway can give you one." error={error}>
          {(control) => <input {...control} type="password" autocomplete="current-password" required />}
        </Field>
        <button class="button primary" type="submit">
          Sign in
        </button>
      </Form>
      {/* A browser withholds the session's cookie from a link in an e-mail, but sends it with the next click. */}
      {cameFromElsewhere && (
        <p class="muted">
          Signed in already? <a href={next}>Carry on to the page</a>.
        </p>
      )}
      <p class="muted">
        No key? You can still <a href={link("/tasks")}>browse the public tasks</a>.
      </p>
    </>
  );
  return { title: "Sign in", lead: "Watch calls, try prompts and review wording.", isBare: true, body };
}
