/** What passes between a panel of the page and its worker. */

export interface Order<Data, Settings> {
  readonly id: number;
  /** Sent only when it has changed, since it may be large. */
  readonly data?: Data;
  readonly settings: Settings;
}

/** An order gets any number of updates and then, unless another supersedes it, an end. */
export type Reply<Update> = { readonly id: number } & ({ readonly update: Update } | { readonly error?: string });
