import * as trait from "../src/gateway/redaction/lexicon/traits.js";
import type { Example } from "./examples.js";
import { chance, oneOf, pick, random } from "./random.js";
import { capitalise, LATIN, traitsOf, type Vocabulary } from "./vocabulary.js";

const WORDS = /[\p{L}']+/gu;
const PARTICLES = ["de", "De", "van", "Van", "van der", "da", "dos", "del", "di", "von", "bin", "al", "El", "Te", "Ó"];
const PREFIXES = ["re", "un", "de", "pre", "non", "mis", "over", "auto"];
const LETTERS = [..."AABBCCDDEFGHJJKKLLMMNPRRSSTTVW"];

/** The same sentence about other people, medicines and places, so that the tagger learns from the context. */
export function withOtherValues(example: Example, vocabulary: Vocabulary, asWord: number): Example {
  const swaps = new Map<string, string>();
  const others: Record<string, (() => string) | undefined> = {
    MED: vocabulary.medicine,
    PLACE: vocabulary.place,
    ORG: vocabulary.organisation,
    EPONYM: () => vocabulary.name("family", 0),
  };
  return example.map(({ text, label }, index) => {
    // "Later Aroha came": the first word has its capital only because it is first.
    if (index === 0 && text === "" && example[1]?.label === "PERSON" && LATIN.test(example[1].text) && chance(0.1))
      return { text: `${casedLike(example[1].text, vocabulary.opener())} ` };
    if (label === "PERSON") {
      const before = example[index - 1]?.text.match(WORDS)?.at(-1) ?? "";
      const swapped = swaps.get(text) ?? otherName(text, (traitsOf(before) & trait.TITLE) !== 0, vocabulary, asWord);
      swaps.set(text, swapped);
      return { text: swapped, label };
    }
    const other = label && others[label];
    if (other) return { text: chance(0.6) && LATIN.test(text) ? casedLike(text, other()) : text, label };
    return { text: label ? text : text.replace(WORDS, (word) => otherWord(word, vocabulary)), label };
  });
}

function otherName(name: string, isTitled: boolean, vocabulary: Vocabulary, asWord: number): string {
  if (name.startsWith("@")) return name;
  if (!/\p{Script=Latin}/u.test(name)) return vocabulary.nameInScriptOf(name);
  const { length } = name.match(WORDS) ?? [];
  let position = 0;
  const swapped = name.replace(WORDS, (word) => {
    const traits = traitsOf(word);
    const isFirst = position++ === 0;
    if (word.length === 1 || /^[A-Z]{2}$/.test(word))
      return casedLike(
        word,
        word.replace(/./g, () => pick(LETTERS)),
      );
    if (traits & trait.PARTICLE && length > 1) return word;
    const isFamily =
      length === 1
        ? isTitled || chance(asWord / 2) || (traits & (trait.GIVEN | trait.SURNAME)) === trait.SURNAME
        : name.includes(",")
          ? isFirst
          : position === length;
    return casedLike(
      word,
      vocabulary.name(isFamily ? "family" : "given", traits & trait.EVERYDAY ? Math.max(asWord, 0.5) : asWord),
    );
  });
  const isPlain = /^\p{L}{3,}(?: \p{L}{3,})?$/u.test(name) && !isTitled;
  return isPlain && chance(length === 1 ? 0.2 : 0.35) ? casedLike(name, inOtherForm(vocabulary, asWord)) : swapped;
}

/** Wherever a name fits, so does each of the ways to write one. */
function inOtherForm(vocabulary: Vocabulary, asWord: number): string {
  const given = () => vocabulary.name("given", asWord);
  const family = () => vocabulary.name("family", asWord * 2);
  const initial = () => pick(LETTERS);
  return oneOf(
    [40, () => `${given()} ${family()}`],
    [8, () => `${given()} ${initial()}`],
    [6, () => `${initial()}${pick([". ", " "])}${family()}`],
    [5, () => `${given()} ${pick([given(), `${initial()}.`])} ${family()}`],
    [5, () => `${given()} ${pick(PARTICLES)} ${family()}`],
    [
      5,
      () =>
        pick([`${given()} ${family()}-${family()}`, `${given()}-${given()} ${family()}`, `Te ${given()} ${family()}`]),
    ],
    [4, () => `${family().toUpperCase()}${pick([", ", " "])}${pick([given(), initial()])}`],
    [3, () => `${family()}${pick([", ", " "])}${initial()}`],
    [8, family],
    [3, () => initial() + pick(["", "."]) + initial()],
  );
}

/** Shorthand, coinages and slips that no list holds are the commonest false alarms in real notes. */
function otherWord(word: string, vocabulary: Vocabulary): string {
  const traits = traitsOf(word);
  if (traits & trait.CLINICAL && !(traits & trait.WORD) && chance(0.15)) return casedLike(word, vocabulary.shorthand());
  if (word.length < 6 || !(traits & (trait.WORD | trait.CLINICAL)) || !chance(0.03)) return word;
  if (chance(0.25)) return casedLike(word, pick(PREFIXES) + word.toLowerCase());
  const at = 2 + Math.floor(random() * (word.length - 3));
  const [head, one, two, tail] = [word.slice(0, at), word.charAt(at), word.charAt(at + 1), word.slice(at + 2)];
  return head + pick([two + one, two, two, one + one + two]) + tail;
}

function casedLike(model: string, word: string): string {
  if (model === model.toLowerCase()) return word.toLowerCase();
  return model === model.toUpperCase() ? word.toUpperCase() : capitalise(word);
}

/** As people type: all in lower case, all in capitals, or with only the names in one or the other. */
export function inOtherCase(example: Example): Example {
  const recase = (change: (text: string) => string, only?: string) => () =>
    example.map(({ text, label }) => ({ text: !only || label === only ? change(text) : text, label }));
  return oneOf(
    [68, () => example],
    [15, recase((text) => text.toLowerCase())],
    [8, recase((text) => text.toLowerCase().replace(/['’]/g, ""))],
    [3, recase((text) => text.toUpperCase())],
    [2, recase((text) => text.replace(WORDS, capitalise))],
    [3, recase((text) => text.toLowerCase(), "PERSON")],
    [1, recase((text) => text.toUpperCase(), "PERSON")],
  );
}

/** A value alone, as in a cell. With no context to go by, it teaches spelling. */
export function loneValue(vocabulary: Vocabulary): Example {
  const name =
    (...kinds: ("given" | "family")[]) =>
    () => ({
      text: kinds.map((kind) => vocabulary.name(kind, kind === "given" || kinds.length > 1 ? 0.04 : 0)).join(" "),
      label: "PERSON",
    });
  const other = (make: () => string, label?: string) => () => ({ text: capitalise(make()), label });
  return [
    oneOf<Example[number]>(
      [24, name("given")],
      [16, name("family")],
      [8, name("given", "family")],
      [22, other(vocabulary.medicine, "MED")],
      [8, other(vocabulary.shorthand)],
      [10, other(vocabulary.place)],
      [2, other(vocabulary.organisation)],
      [10, other(vocabulary.word)],
      [4, other(vocabulary.plainSurname)],
      [5, other(() => `${vocabulary.opener()} ${capitalise(otherWord(vocabulary.opener(), vocabulary))}`)],
    ),
  ];
}

export function foreignSentence(vocabulary: Vocabulary): Example {
  const words = vocabulary.foreignWords(4 + Math.floor(random() * 8));
  const at = chance(0.35) ? Math.floor(random() * words.length) : words.length;
  const head = capitalise(words.slice(0, at).join(" "));
  if (at === words.length) return [{ text: `${head}.` }];
  const name = vocabulary.name("given", 0) + (chance(0.5) ? ` ${vocabulary.name("family", 0)}` : "");
  return [{ text: head && `${head} ` }, { text: name, label: "PERSON" }, { text: ` ${words.slice(at).join(" ")}.` }];
}
