const NOTE = `Aroha Ngata had a settled morning and ate most of her breakfast. She needed two prompts to shower and chose
her own clothes. Sertraline 50 mg was given at 08:00 with no concerns. At 10:30 staff drove her to the library in
Parramatta, where she borrowed three books and used the computer for about twenty minutes. She became anxious on the
way home because of the traffic, and settled once the radio was turned off. Lunch was a soft diet as the mealtime plan
sets out, and fluids were encouraged through the afternoon. Her mother rang on 0412 345 678 to ask about the weekend,
and would like a call back before Friday. The hoist sling is fraying at one loop and has been tagged for repair. `;

const fill = (unit, size) => unit.repeat(Math.ceil(size / unit.length)).slice(0, size);

/** A different pronounceable word for each number. */
function coin(number) {
  let word = "";
  for (let rest = number + 4900; rest > 0; rest = Math.floor(rest / 70)) {
    word += "bdfghklmnprstv"[rest % 14] + "aeiou"[Math.floor((rest % 70) / 14)];
  }
  return word[0].toUpperCase() + word.slice(1);
}

const person = (number) => `${coin(number % 5000)} ${coin(number + 5000)}`;
const phone = (number) => `04${String(number).padStart(8, "0")}`;
const rows = (size, rowLength, row) => Array.from({ length: Math.ceil(size / rowLength) }, (_, index) => row(index));

export const careNotes = (size) => fill(NOTE, size);

export const roster = (size) =>
  JSON.stringify(
    rows(size, 113, (index) => ({
      shift_id: `SH-${1000 + index}`,
      name: person(index),
      phone: phone(index),
      start: "07:00",
      end: "15:00",
      ratio: "1:3",
    })),
  );

export const directory = (people) =>
  `name,phone,ndis_number\n${rows(people, 1, (index) => `${person(index)},${phone(index)},${430_000_000 + index}`).join("\n")}`;

/** Text of a given size, ordinary and awkward. */
export const SHAPES = {
  "care notes": careNotes,
  "JSON roster": roster,
  "CSV roster": (size) => directory(Math.ceil(size / 37)),
  "distinct names": (size) => rows(size, 17, person).join(", "),
  "one word": (size) => fill("a", size),
  "spaced digits": (size) => fill("1 2 3 4 5 6 7 8 9 0 ", size),
  "capitals and dots": (size) => fill("A. B. Aa ", size),
  "at signs": (size) => fill("a.b@c-", size),
  "open brackets": (size) => fill('["', size),
  "token look-alikes": (size) => rows(size, 15, (index) => `[PERSON_${index}]`).join(" "),
  escapes: (size) => fill("%20\\n&amp;\\u00fc", size),
  "XML tags": (size) => fill('<a b="c"><name>', size),
  "invisible characters": (size) => fill("０\u200b", size / 3),
};
