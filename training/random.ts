let state = 0;

/** The same seed and data always give the same weights. */
export function seed(value: number): void {
  state = value;
}

export function random(): number {
  state = (state + 0x9e3779b9) | 0;
  let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
  return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
}

export const chance = (probability: number): boolean => random() < probability;

/** With a `skew` above 1, early items come up more often, as a ranked list's do. */
export function pick<Item>(items: readonly Item[], skew = 1): Item {
  const item = items[Math.floor(random() ** skew * items.length)];
  if (item === undefined) throw new Error("A list to draw from is empty. Is the folder of data complete?");
  return item;
}

/** Runs one of the choices, each as often as its share. */
export function oneOf<Result>(...choices: (readonly [share: number, make: () => Result])[]): Result {
  let left = random() * choices.reduce((sum, [share]) => sum + share, 0);
  const chosen = choices.find(([share]) => {
    left -= share;
    return left < 0;
  });
  return (chosen ?? pick(choices))[1]();
}

export function shuffled<Item>(items: readonly Item[]): Item[] {
  return items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}
