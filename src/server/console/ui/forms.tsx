import type { Child, PropsWithChildren } from "hono/jsx";
import { TOKEN_FIELD, useVisit } from "../visit.js";

export function Form({ children, ...attributes }: PropsWithChildren<{ action: string; id?: string; class?: string }>) {
  return (
    <form method="post" {...attributes}>
      <input type="hidden" name={TOKEN_FIELD} value={useVisit().formToken} />
      {children}
    </form>
  );
}

interface Labelled {
  name: string;
  label: Child;
  hint?: Child;
  error?: string;
}

interface Control {
  id: string;
  name: string;
  "aria-describedby"?: string;
  "aria-invalid"?: "true";
}

/** A label, a hint and an error, tied to the control that `children` makes. */
export function Field({ name, label, hint, error, children }: Labelled & { children: (control: Control) => Child }) {
  const id = encodeURIComponent(name);
  const describedBy = [hint && `${id}-hint`, error && `${id}-error`].filter(Boolean).join(" ") || undefined;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {hint && <small id={`${id}-hint`}>{hint}</small>}
      {children({ id, name, "aria-describedby": describedBy, "aria-invalid": error ? "true" : undefined })}
      {error && (
        <p class="field-error" id={`${id}-error`} role="alert">
          {error}
        </p>
      )}
    </div>
  );
}

interface Valued extends Labelled {
  value?: string | null;
}

export function Input({ value, type = "text", ...field }: Valued & { type?: "text" | "search" | "date" }) {
  return (
    <Field {...field}>{(control) => <input {...control} type={type} value={value ?? ""} autocomplete="off" />}</Field>
  );
}

export function TextArea({ value, rows = 3, isCode, ...field }: Valued & { rows?: number; isCode?: boolean }) {
  return (
    <Field {...field}>
      {(control) => (
        // Browsers drop a text area's first line break. Spellcheck is off because it may send the text to another
        // service.
        <textarea {...control} rows={rows} class={isCode ? "code" : undefined} autocomplete="off" spellcheck={false}>
          {`\n${value ?? ""}`}
        </textarea>
      )}
    </Field>
  );
}

interface SelectProps extends Valued {
  options: readonly string[];
  /** The label of the empty option. */
  blank: string;
  describe?(option: string): string;
}

/** A value that is not among the options, as an old link may have, is added to them. */
export function Select({ value, options, blank, describe = String, ...field }: SelectProps) {
  return (
    <Field {...field}>
      {(control) => (
        <select {...control}>
          <option value="">{blank}</option>
          {[...new Set(value ? [...options, value] : options)].map((option) => (
            <option value={option} selected={option === value}>
              {describe(option)}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Its fields go into the address, so that a filtered page can be shared. */
export function Filters({ action, isInUse, children }: PropsWithChildren<{ action: string; isInUse: boolean }>) {
  return (
    <form class="filters" action={action} aria-label="Filters">
      {children}
      <div class="row">
        <button class="button" type="submit">
          Apply
        </button>
        {isInUse && <a href={action}>Clear</a>}
      </div>
    </form>
  );
}
