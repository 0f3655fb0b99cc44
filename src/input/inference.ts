/** `T`, in a place that must not decide what `T` is. TypeScript has `NoInfer` for this only from 5.4. */
export type Uninferred<T> = [T][T extends unknown ? 0 : never];
