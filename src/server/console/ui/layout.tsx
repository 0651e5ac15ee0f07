import type { Child, PropsWithChildren } from "hono/jsx";
import { type Action, may } from "../../../gateway/auth/authorize.js";
import { wholeLibrary } from "../../../governance/review/proposals.js";
import type { Script } from "../assets.js";
import { link } from "../links.js";
import { useVisit } from "../visit.js";
import { Form } from "./forms.js";
import { Icon, type IconName } from "./icon.js";
import { listOf, roleName, sentenceCase } from "./phrasing.js";

export interface PageHeading {
  title: string;
  lead?: Child;
  /** The page above this one. */
  parent?: { label: string; href: string };
  actions?: Child;
  script?: Script;
  /** A narrow page with no menu. */
  isBare?: boolean;
}

const SECTIONS: { name: IconName; path: string; needs?: Action; showsAllTasks?: true }[] = [
  { name: "overview", path: "", needs: "read_calls" },
  { name: "calls", path: "/calls", needs: "read_calls" },
  { name: "tasks", path: "/tasks" },
  { name: "playground", path: "/playground", needs: "preview" },
  { name: "review", path: "/review", needs: "read_drafts", showsAllTasks: true },
  { name: "history", path: "/history", needs: "read_drafts" },
];

export function Layout({ title, lead, parent, actions, script, isBare, children }: PropsWithChildren<PageHeading>) {
  return (
    <html lang="en-AU">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title} · Tiergate`}</title>
        <link rel="icon" href={link("/assets/icon.svg")} />
        <link rel="stylesheet" href={link("/assets/console.css")} />
        {script && <script type="module" src={link(`/assets/${script}.js`)} />}
      </head>
      <body class={isBare ? "bare" : "shell"}>
        <a class="skip button" href="#main">
          Skip to the content
        </a>
        <header class="masthead">
          <a class="brand" href={link("")}>
            <img src={link("/assets/icon.svg")} alt="" width="28" height="28" />
            Tiergate
          </a>
          {!isBare && <Menu />}
          {!isBare && <Account />}
        </header>
        <main id="main" tabindex={-1}>
          <div class="heading">
            <div>
              {parent && (
                <a class="parent" href={parent.href}>
                  {parent.label}
                </a>
              )}
              <h1>{title}</h1>
              {lead && <p class="lead">{lead}</p>}
            </div>
            {actions && <div class="row">{actions}</div>}
          </div>
          {children}
        </main>
      </body>
    </html>
  );
}

function Menu() {
  const { caller, context, snapshot } = useVisit();
  const sections = SECTIONS.filter(
    ({ needs, showsAllTasks }) => !needs || may(caller, needs, showsAllTasks && wholeLibrary(snapshot)),
  );
  const current = /^\/console(\/[^/]+)?/.exec(context.req.path)?.[1] ?? "";
  return (
    <nav aria-label="Main">
      {sections.map(({ name, path }) => (
        <a href={link(path)} aria-current={path === current ? "page" : undefined}>
          <Icon name={name} />
          {sentenceCase(name)}
        </a>
      ))}
    </nav>
  );
}

function Account() {
  const { caller, snapshot } = useVisit();
  if (!caller) {
    return (
      <div class="account">
        <a class="button" href={link("/sign-in")}>
          Sign in
        </a>
      </div>
    );
  }
  const { isOpen } = snapshot.keyring;
  return (
    <div class="account">
      <p>
        <strong>{caller.name}</strong>
        <small>{isOpen ? "No keys: this machine only" : sentenceCase(listOf(caller.roles.map(roleName)))}</small>
      </p>
      {!isOpen && (
        <Form action={link("/sign-out")}>
          <button class="button small" type="submit">
            Sign out
          </button>
        </Form>
      )}
    </div>
  );
}
