// Large jobs are offered to the host, which may spread them over threads that share this memory (src/workers/shared-executor.ts).

export const enum Offer {
  /** Over blocks; the mode is a Product. */
  Couple,
  /** Over forward operators; the mode is a mask of roles. */
  Forwards,
  /** Over blocks. */
  Resolve,
  /** Over the coordinates of one map's output; the mode is a Product. */
  Multiply,
  /** Over the columns of an update in a factorisation, which writes within `end` doubles from `out`. */
  Update,
}

/** Positive when the host has done the job, zero when it has not, and negative when it never does any. */
export declare function spread(
  job: Offer,
  record: usize,
  first: i32,
  end: i32,
  mode: i32,
  out: usize,
  u: usize,
  steps: usize,
): i32;
