import type { PropsWithChildren } from "hono/jsx";
import { LOCK_FILE } from "../../../governance/releases/lock.js";
import type { Proposal } from "../../../governance/review/proposal-schema.js";
import { Card, Disclosure } from "../ui/surfaces.js";
import { DiffKey, WordDiff } from "../ui/word-diff.js";
import { nameFile } from "./file-names.js";
import { partsOf, type Revision } from "./revisions.js";

export function Changes({ revisions }: { revisions: Revision[] }) {
  if (revisions.length === 0) return null;
  return (
    <Card
      title="What changes"
      note={
        <>
          <DiffKey /> Anything in <code class="slot">{"{{braces}}"}</code> is filled in for each call.
        </>
      }
    >
      {revisions.map(({ path, note, before, after }) =>
        path === LOCK_FILE ? (
          <Disclosure summary={nameFile(path).name}>
            <Settings before={before.settings} after={after.settings} />
          </Disclosure>
        ) : (
          <File path={path} note={note}>
            <Texts
              before={before}
              after={after}
              isOpen={withoutVersion(before.settings) !== withoutVersion(after.settings)}
            />
          </File>
        ),
      )}
    </Card>
  );
}

export function FirstApprovals({ unapproved }: Pick<Proposal, "unapproved">) {
  if (unapproved.length === 0) return null;
  return (
    <Card
      title="Also covered by an approval"
      note="Approving the proposal approves these as well, so please read them."
    >
      {unapproved.map(({ path, text }) => (
        <File path={path} note={text === null ? "No longer used" : "In full"}>
          <Texts before={partsOf(path, text)} after={partsOf(path, text)} isOpen />
        </File>
      ))}
    </Card>
  );
}

function File({ path, note, children }: PropsWithChildren<{ path: string; note: string }>) {
  const { name, kind } = nameFile(path);
  return (
    <div class="file">
      <div class="row spread">
        <h3>
          {name} <span class="muted">· {kind}</span>
          <small>{path}</small>
        </h3>
        <span class="tag">{note}</span>
      </div>
      {children}
    </div>
  );
}

function Texts({ before, after, isOpen }: Pick<Revision, "before" | "after"> & { isOpen: boolean }) {
  const settings = (before.settings || after.settings) && <Settings before={before.settings} after={after.settings} />;
  if (!before.wording && !after.wording) return <>{settings}</>;
  return (
    <>
      <div class="text inset prose">
        <WordDiff before={before.wording} after={after.wording} />
      </div>
      {settings && (
        <Disclosure summary={isOpen ? "Its settings" : "Its other settings have not changed"} isOpen={isOpen}>
          {settings}
        </Disclosure>
      )}
    </>
  );
}

function Settings({ before, after }: { before: string; after: string }) {
  return (
    <div class="text inset code">
      <WordDiff before={before} after={after} />
    </div>
  );
}

/** Settings can contain wording too, so they are collapsed only when nothing but the version differs. */
function withoutVersion(settings: string): string {
  return settings.replace(/^version: [\d.]+$/m, "");
}
