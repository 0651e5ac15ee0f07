const RING = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18Z";

const PATHS = {
  overview: "M5 20v-8M12 20V4M19 20V9",
  calls: "M3 12h4l3-7 4 14 3-7h4",
  tasks: "M12 3 3 8l9 5 9-5-9-5ZM3 12.5l9 5 9-5M3 17l9 5 9-5",
  playground: "M7 4.5v15l12-7.5-12-7.5Z",
  review: "M12 3 5 6v6c0 4 3 7.5 7 9 4-1.5 7-5 7-9V6l-7-3ZM9 12l2 2 4-4",
  history: `${RING}M12 7v5l3 2`,
  check: "m5 12.5 4.5 4.5L19 7",
  cross: "M6 6l12 12M18 6 6 18",
  alert: "M12 4 2.5 20h19L12 4ZM12 10v4M12 17h.01",
  info: `${RING}M12 11v5M12 8h.01`,
  dash: "M6 12h12",
};

export type IconName = keyof typeof PATHS;

/** Icons are decorative: the text beside one always has the same meaning. */
export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
