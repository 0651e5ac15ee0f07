import { entryIn } from "./plan.js";

const MAX_LISTED = 20;

/** The broken promises in a run's evidence, as sentences. A check that had nothing to judge fails too. */
export function check(evidence) {
  return {
    events: shortened(checkEvents(evidence)),
    budgets: checkBudgets(evidence),
    leaks: checkLeaks(evidence),
  };
}

function checkEvents({ calls, events, countedCalls }) {
  const [byId, byEntry] = [groupBy(events, ({ id }) => id), groupBy(events, ({ text }) => entryIn(text))];
  const answered = calls.filter(({ answer }) => answer);
  const problems = answered.flatMap(({ number, kind, fault, answer }) => {
    const name = `Call ${number} (${kind}, ${answer.id}, fault: ${fault})`;
    // Each try of a job is a call of its own, so only the one that gave the result is the job's.
    const underOtherIds = kind === "queued" ? [] : (byEntry.get(number) ?? []);
    const own = [...new Set([...(byId.get(answer.id) ?? []), ...underOtherIds])];
    if (own.length !== 1) return `${name} was answered, and has ${own.length} events.`;
    const [{ id, status, error_code }] = own;
    if (id === answer.id && status === answer.status) return [];
    return `${name} was answered as ${answer.status}, but its event ${id} says ${error_code ?? status}.`;
  });
  if (countedCalls !== events.length)
    problems.unshift(`Usage counts ${countedCalls} calls for ${events.length} events.`);
  for (const kind of new Set(calls.map((call) => call.kind))) {
    if (!answered.some((call) => call.kind === kind)) problems.unshift(`No ${kind} call was answered.`);
  }
  return problems;
}

function checkBudgets({ calls, budgets }) {
  const problems = budgets
    .filter(({ usd, billed }) => !(billed <= usd))
    .map(({ scope, usd, billed }) => `The vendor billed $${billed} to ${scope}, whose budget is $${usd}.`);
  if (!budgets.some(({ billed }) => billed > 0)) problems.push("Nothing was billed to any budget.");
  if (!calls.some(({ outcome }) => outcome === "BUDGET_EXCEEDED")) problems.push("No budget was reached.");
  return problems;
}

function checkLeaks({ sinks }) {
  return sinks.flatMap(({ name, leak, wasRead, mustHold }) => {
    if (leak) return `An identifier reached the ${name}: ${JSON.stringify(leak)}`;
    return wasRead ? [] : `The ${name} never held "${mustHold}", so the search of them proves nothing.`;
  });
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

const shortened = (problems) =>
  problems.length > MAX_LISTED ? [...problems.slice(0, MAX_LISTED), `${problems.length - MAX_LISTED} more.`] : problems;
