// All that the seed decides. How the calls and the faults interleave is left to the machine.
import { faker } from "@faker-js/faker/locale/base";

const CALLS_PER_ROUND = 1000;

/** Each value is too long to turn up by chance in a gigabyte of ciphertext, ids and timestamps. */
const PEOPLE = [
  ["Henrietta Quillfeather", "0491 570 156", "hq7781.home@example.org", "431 287 659", "14 Zinniabank Street"],
  ["Bartholomew Okonkwo-Vane", "0491 570 157", "bov2209.home@example.org", "430 918 274", "7 Marlinspike Road"],
  ["Anastasia Featherstonhaugh", "0491 570 158", "af5530.home@example.org", "432 605 813", "92 Thistledown Avenue"],
].map(([name, phone, email, ndis, address]) => ({ name, phone, email, ndis, address }));

/** No caller sends this. The model writes it. */
export const INVENTED_PHONE = "0491 570 313";

export const identifiersOf = ({ name, phone, email, ndis, address }) => [
  ...name.split(" "),
  phone,
  email.split("@")[0],
  ndis,
  address.split(" ")[1],
];

export const PLANTED = [...PEOPLE.flatMap(identifiersOf), INVENTED_PHONE];

/** Every whole answer costs the most that its call reserved, so that a single uncounted one overshoots a budget. */
export const MAX_TOKENS = 1000;
export const USD_PER_MILLION_TOKENS = 10;
export const usdOf = (tokens) => (tokens * USD_PER_MILLION_TOKENS) / 1e6;

/** `covers` is the share of its calls that a budget can pay for, so they run out at different times. */
const SENDERS = [
  { weight: 12, value: { caller: "open", task: "note" } },
  { weight: 2, value: { caller: "open", task: "cached" } },
  { weight: 2, value: { caller: "open", task: "capped", scope: "task:chaos.capped.*", covers: 0.35 } },
  { weight: 2, value: { caller: "small", task: "note", scope: "key:small", covers: 0.2 } },
  { weight: 2, value: { caller: "large", task: "note", scope: "key:large", covers: 0.5 } },
];

export function planRun({ seed, calls: count, kinds, faults, holdMs }) {
  faker.seed(seed);
  const { arrayElement, shuffle, weightedArrayElement } = faker.helpers;
  const chance = (probability) => faker.datatype.boolean(probability);

  const calls = Array.from({ length: count }, (_, number) => ({
    number,
    ...weightedArrayElement(SENDERS),
    kind: arrayElement(kinds),
    person: arrayElement(PEOPLE),
    gateway: faker.number.int(1),
    vendorMs: chance(0.005) ? 1500 : faker.number.int(30),
    vendorFailure: arrayElement(["500", "429", "reset", "broken stream"]),
  }));

  const budgets = SENDERS.flatMap(({ value: { scope, covers } }) => {
    if (!scope) return [];
    const answers = Math.floor(calls.filter((call) => call.scope === scope).length * covers);
    return [{ scope, usd: usdOf((answers + 0.5) * MAX_TOKENS) }];
  });

  // Each fault first comes once, in the order given. Then they are shuffled, and some end with a gateway being killed.
  const length = Math.max(faults.length, Math.ceil(count / CALLS_PER_ROUND));
  const order = [faults, ...Array.from({ length: Math.floor(length / faults.length) }, () => shuffle(faults))].flat();
  const rounds = order.slice(0, length).map((fault, index) => ({
    fault,
    calls: calls.slice(Math.floor((index * count) / length), Math.floor(((index + 1) * count) / length)),
    holdMs: faker.number.int(holdMs),
    gateway: faker.number.int(1),
    endsInKill: index >= faults.length && chance(0.3),
  }));
  return { calls, budgets, rounds };
}

/** The entry number ties a vendor's request and an event to their call. Calls to the cached task must be alike. */
export function bodyOf({ number, task, person: { name, phone, email, ndis, address } }) {
  const entry = task === "cached" ? "" : `This is entry #${number}. `;
  const NOTE = `${entry}We visited Mx ${name} (phone ${phone}, ${email}, NDIS number ${ndis}) at ${address}.`;
  return { task_key: `chaos.${task}.v1`, payload: { NOTE }, metadata: { about: name } };
}

export function entryIn(text) {
  const digits = /entry #(\d+)/.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
