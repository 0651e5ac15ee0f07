import type { Caller } from "../../../gateway/auth/caller.js";
import { ERROR_STATUS, GatewayError } from "../../../platform/errors.js";
import { sha256 } from "../../../platform/sha256.js";
import { link } from "../links.js";
import { catchRefusal, page } from "../page.js";
import type { View } from "../respond.js";
import { nameFile } from "../review/file-names.js";
import { KeysNeeded } from "../review/queue.js";
import { Form, TextArea } from "../ui/forms.js";
import { counted } from "../ui/phrasing.js";
import { Badge, Card, Notice } from "../ui/surfaces.js";
import { DiffKey, WordDiff } from "../ui/word-diff.js";
import { useVisit, type Visit } from "../visit.js";
import { checkEdit, type Edit, type EditCheck, editOf, proposeEdit } from "./edit.js";

export const editorPages = [
  page({ path: "/playground/edit", access: "propose" }, (visit) => editorView(visit, editOf(visit))),

  page({ method: "post", path: "/playground/edit", access: "propose" }, async (visit) => {
    const edit = editOf(visit);
    if (!visit.form.has("propose")) return editorView(visit, edit);
    const proposal = await catchRefusal(() => proposeEdit(visit, edit));
    if (!(proposal instanceof GatewayError)) return visit.context.redirect(link(`/review/${proposal.id}`), 303);
    return { ...(await editorView(visit, edit, proposal)), status: ERROR_STATUS[proposal.code] };
  }),
];

async function editorView(visit: Visit<Caller>, edit: Edit, failure?: GatewayError): Promise<View> {
  const { template, original, text } = edit;
  const checks = <CheckRegions edit={edit} check={await catchRefusal(() => checkEdit(visit, edit))} />;
  const difference = (
    <div id="difference" class="text inset code">
      {text === original ? "Nothing yet." : <WordDiff before={original} after={text} />}
    </div>
  );
  return {
    title: `Edit: ${template.frontMatter.display_name ?? nameFile(template.file).name}`,
    lead: "Your edit becomes a proposal for review. The wording in use stays as it is.",
    parent: { label: "Playground", href: link("/playground") },
    script: "editor",
    fragment: [checks, difference],
    body: (
      <>
        {failure && (
          <Notice tone="bad" title="The proposal was not submitted">
            <div class="text">{failure.message}</div>
          </Notice>
        )}
        <div class="columns workbench reversed">
          <EditorForm edit={edit} />
          <div class="stack">
            <Card title="Checks">{checks}</Card>
            <Card title="What changes" note={<DiffKey />}>
              {difference}
            </Card>
          </div>
        </div>
      </>
    ),
  };
}

function EditorForm({ edit: { template, original, text } }: { edit: Edit }) {
  const { form, snapshot } = useVisit();
  const { isOpen } = snapshot.keyring;
  return (
    <Form id="editor" class="card padded stack" action={link("/playground/edit", { file: template.file })}>
      <input type="hidden" name="base" value={sha256(original)} />
      <TextArea name="text" label="Template" hint={template.file} value={text} rows={24} isCode />
      {isOpen ? (
        <KeysNeeded />
      ) : (
        <div data-quiet>
          <TextArea
            name="message"
            label="Why this change?"
            hint="Reviewers read this first."
            value={form.get("message")}
          />
        </div>
      )}
      <div class="row">
        <button class="button" type="submit">
          Check
        </button>
        {!isOpen && (
          <button class="button primary" type="submit" name="propose" value="true">
            Submit for review
          </button>
        )}
        <span id="progress" class="muted" role="status" />
      </div>
    </Form>
  );
}

/** Screen readers announce the short status as it changes, but not the list. */
function CheckRegions({ edit, check }: { edit: Edit; check: EditCheck | GatewayError }) {
  const isRefused = check instanceof GatewayError;
  const { findings, savedAs } = isRefused ? { findings: [], savedAs: edit.template.file } : check;
  const tone = findings.some(({ severity }) => severity === "error") ? "bad" : findings.length > 0 ? "warn" : "good";
  return (
    <>
      <div id="lint-status" role="status">
        {isRefused ? (
          <Notice tone="bad">{check.message}</Notice>
        ) : (
          <Badge tone={tone}>{findings.length > 0 ? counted(findings.length, "problem") : "No problems"}</Badge>
        )}
        {savedAs !== edit.template.file && <small>Published wording never changes, so this becomes {savedAs}.</small>}
      </div>
      <ul id="findings" class="entries checks">
        {findings.map(({ file, line, severity, message, remedy }, index) => (
          <li>
            {file === savedAs ? (
              <a id={`finding-${index}`} href="#text" data-line={line}>
                Line {line}
              </a>
            ) : (
              <code>{`${file}:${line}`}</code>
            )}
            <Badge tone={severity === "error" ? "bad" : "warn"}>{severity === "error" ? "Error" : "Warning"}</Badge>
            <p>{`${message} ${remedy}`}</p>
          </li>
        ))}
      </ul>
    </>
  );
}
