export interface Ranked {
  id: string;
  score: number;
}

/** Keeps the best few of any number of snippets. Of two with one score, the newer wins. */
export function createRanking(size: number) {
  const best: Ranked[] = [];
  const beats = (id: string, score: number, other: Ranked) =>
    score > other.score || (score === other.score && id > other.id);

  return {
    best: best as readonly Ranked[],

    add(id: string, score: number): void {
      const last = best[size - 1];
      if (last && !beats(id, score, last)) return;
      best.splice(best.findLastIndex((other) => !beats(id, score, other)) + 1, 0, { id, score });
      if (best.length > size) best.pop();
    },
  };
}
