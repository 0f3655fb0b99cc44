/** Those that are compared, each with the name of its colour in the style sheet. */
export const ENTRANTS = {
  auto: 'accent',
  plain: 'soft',
  cyclic: 'warm',
  shuffled: 'violet',
  greedy: 'good',
};

export type Entrant = keyof typeof ENTRANTS;

export const NAMES = Object.keys(ENTRANTS) as Entrant[];
