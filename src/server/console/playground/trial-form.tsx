import { link } from "../links.js";
import { choiceText, type SchemaField } from "../schema-fields.js";
import { Form, Input, Select, TextArea } from "../ui/forms.js";
import { Icon } from "../ui/icon.js";
import { useVisit } from "../visit.js";
import { PAYLOAD_PREFIX, type Trial } from "./trial.js";

const TYPE_HINTS: Record<string, string> = {
  number: "A number.",
  integer: "A whole number.",
  array: "A JSON list.",
  object: "A JSON object.",
  any: "Text or JSON.",
};

export function TrialForm({ trial }: { trial: Trial }) {
  const action = link(`/playground/${trial.detail.task_key}`);
  return (
    <Form id="trial" class="card padded stack" action={action}>
      <h2>Input</h2>
      <TrialFields trial={trial} />
      <div class="row">
        <button class="button" type="submit">
          Preview
        </button>
        {!trial.whyNotRun && (
          <button id="run" class="button primary" type="submit" formaction={`${action}/run`}>
            <Icon name="playground" />
            Run
          </button>
        )}
      </div>
    </Form>
  );
}

function TrialFields({ trial: { detail, fields } }: { trial: Trial }) {
  const { form, snapshot } = useVisit();
  const choice = (name: string, label: string, options: { name: string }[]) =>
    options.length > 1 && (
      <Select
        name={name}
        label={label}
        blank="As a call would get"
        value={form.get(name)}
        options={options.map(({ name }) => name)}
      />
    );
  return (
    <>
      {fields.map((field) => (
        <PayloadField field={field} />
      ))}
      {choice("variant", "Variant", detail.variants)}
      {choice("config", "Config", detail.configs)}
      <fieldset>
        <legend>Style tokens</legend>
        {[...snapshot.library.byStyleToken].map(([token, { frontMatter }]) => (
          <label class="toggle">
            <input
              type="checkbox"
              name="style_tokens"
              value={token}
              checked={form.getAll("style_tokens").includes(token)}
            />
            <span>
              <code>{token}</code>
              <small>{frontMatter.description}</small>
            </span>
          </label>
        ))}
      </fieldset>
    </>
  );
}

function PayloadField({ field: { name, types, choices, isRequired, description } }: { field: SchemaField }) {
  const [type = "any"] = types;
  const field = {
    name: PAYLOAD_PREFIX + name,
    value: useVisit().form.get(PAYLOAD_PREFIX + name),
    hint: [description, choices.length === 0 && TYPE_HINTS[type]].filter(Boolean).join(" "),
    label: (
      <>
        <code>{name}</code> {!isRequired && <span class="muted">(optional)</span>}
      </>
    ),
  };
  const options = type === "boolean" ? ["true", "false"] : choices.map(choiceText);
  if (options.length > 0) return <Select {...field} options={options} blank="Not given" />;
  if (type === "number" || type === "integer") return <Input {...field} />;
  return <TextArea {...field} rows={type === "any" ? 3 : 5} isCode={type === "array" || type === "object"} />;
}
