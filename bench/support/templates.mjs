import { prose } from "./load.mjs";

export const situation = (n, edition) => ({
  [`prompts/situation/bulk_task${n}.v1.md`]: `---\nid: bulk_task${n}\nversion: 1.0\nvariables:\n  NOTE: { type: string, maxLength: ${1000 + n} }\n---\nEdition ${edition}. ${prose(2048).slice(100, 900)}\n{{> observations}}\n{{NOTE}}\n`,
});

export const thousandTemplates = (edition) =>
  Object.assign({}, ...Array.from({ length: 1000 }, (_, n) => situation(n, edition)));
