import { may } from "../../../gateway/auth/authorize.js";
import { link } from "../links.js";
import { Card } from "../ui/surfaces.js";
import { useVisit } from "../visit.js";

const EXAMPLE = { task_key: "chat.general.v1", payload: { MESSAGE: "Aroha Ngata has moved to 14 Wattle St." } };

/** What the overview shows until the first call. */
export function FirstSteps() {
  const { context, snapshot, caller } = useVisit();
  const command = [
    `curl ${new URL(context.req.url).origin}/llm/invoke`,
    ...(snapshot.keyring.isOpen ? [] : ['-H "authorization: Bearer $KEY"']),
    "-H 'content-type: application/json'",
    `-d '${JSON.stringify(EXAMPLE)}'`,
  ];
  return (
    <Card title="No calls yet" note="Spend, errors and latency will be charted here. Make a first call in either way.">
      <div class="columns workbench">
        <div class="stack">
          <h3>In the browser</h3>
          <p>Pick a task and fill in its form. You see the prompt tier by tier, with personal details hidden.</p>
          <a class="button primary" href={link("/playground")}>
            Open the playground
          </a>
        </div>
        <div class="stack">
          <h3>From a program</h3>
          {snapshot.library.byKey.has(EXAMPLE.task_key) && may(caller, "see_task", { task: EXAMPLE.task_key }) ? (
            <div class="text inset code">{command.join(" \\\n  ")}</div>
          ) : (
            <p>
              Send a <code>task_key</code> and its <code>payload</code> to <code>POST /llm/invoke</code>.
            </p>
          )}
        </div>
      </div>
    </Card>
  );
}
