/** How working sets use the exact finish. */

/** Only this many rounds are finished exactly. If the set still grows after them, that work is likely to be wasted. */
export const MOST_FINISHED_ROUNDS = 2;
/** Pivoting on the whole problem is first tried once the rounds have cost this many of its iterations. */
export const FIRST_WHOLE_FINISH = 100;
