/** Names in the order of their first appearance. They are only ever keys of a `Map`, so any name will do. */
export class Names {
  /** Made when first needed: most small models list their names in order, and never look one up. */
  private places?: Map<unknown, number>;

  /** `list` has no repeats. */
  constructor(readonly list: unknown[] = []) {}

  /** −1 if it is not among them. */
  placeOf(name: unknown): number {
    if (!this.places) {
      this.places = new Map();
      for (let k = 0; k < this.list.length; k++) this.places.set(this.list[k], k);
    }
    return this.places.get(name) ?? -1;
  }

  /** Adds a name that is not among them, and returns its place. */
  add(name: unknown): number {
    this.places?.set(name, this.list.length);
    return this.list.push(name) - 1;
  }
}
