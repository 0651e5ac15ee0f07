import { formatPath, type Node, type Reference } from "../../prompts/language/nodes.js";
import type { Wording } from "../../prompts/template.js";
import { sentenceCase } from "../ui/phrasing.js";
import { Legible } from "../ui/prompt-view.js";

/** A template with its partials in place and its placeholders marked. */
export function WordingView({ wording: { messages, body } }: { wording: Wording }) {
  return (
    <>
      {messages.map(({ name, role, nodes }) => (
        <div class="text inset">
          <small>{`${sentenceCase(role)} message: ${name}`}</small>
          <Nodes nodes={nodes} />
        </div>
      ))}
      <div class="text inset">
        <Nodes nodes={body} />
      </div>
    </>
  );
}

function Nodes({ nodes }: { nodes: readonly Node[] }) {
  return <>{nodes.map(shown)}</>;
}

function shown(node: Node) {
  const slot = (text: string) => (
    <code class="slot">
      <Legible text={`{{${text}}}`} />
    </code>
  );
  const nameOf = ({ steps }: Reference) => formatPath(steps) || ".";
  switch (node.kind) {
    case "text":
      return <Legible text={node.text} />;
    case "style":
      return slot(node.token);
    case "value": {
      const fallback = node.fallback === undefined ? [] : [JSON.stringify(node.fallback)];
      return slot([...node.choices.map(nameOf), ...fallback].join(" || "));
    }
    case "section":
      return (
        <>
          {slot((node.inverted ? "^" : "#") + nameOf(node.reference))}
          <Nodes nodes={node.children} />
          {slot(`/${nameOf(node.reference)}`)}
        </>
      );
  }
}
