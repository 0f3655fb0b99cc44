/** Holds a user's schedule to the paper's assumptions as it unfolds. */
import type { Unit } from '../inclusion/inclusion.js';
import { InputError, refuse, show } from '../input/error.js';
import type { Chooser, CustomSchedule } from './schedule.js';

const FIELD = 'options.schedule.select';

export class Selection implements Chooser {
  private readonly indices: Map<string, number>;
  private readonly lastActive: number[];
  private readonly coupled: boolean;

  constructor(
    private readonly units: readonly Unit[],
    private readonly schedule: CustomSchedule,
  ) {
    this.indices = new Map(units.map(({ name }, index) => [name, index]));
    this.lastActive = units.map(() => 0);
    this.coupled = units.some(({ kind }) => kind === 'coupling');
  }

  /** The units that iteration `n` activates, in the problem's order. */
  at(n: number): readonly Unit[] {
    const { units, lastActive, schedule } = this;
    if (n === 0) {
      lastActive.fill(0);
      return units;
    }
    const names = schedule.select(n);
    if (typeof names !== 'object' || !names?.[Symbol.iterator])
      refuse(FIELD, `an array of names at iteration ${n}`, names);
    for (const name of names) {
      lastActive[
        this.indices.get(name) ?? refuse(FIELD, `the name of a variable or coupling at iteration ${n}`, name)
      ] = n;
    }
    const active = units.filter((_, index) => lastActive[index] === n);
    for (const kind of this.coupled ? ['variable', 'coupling'] : ['variable']) {
      if (!active.some((unit) => unit.kind === kind))
        throw new InputError(FIELD, `expected at least one ${kind} at iteration ${n}, found none`);
    }
    const neglected = lastActive.findIndex((last) => n - last > schedule.window);
    if (neglected < 0) return active;
    throw new InputError(
      FIELD,
      `${show(units[neglected].name)} was left out of iterations ${lastActive[neglected] + 1} to ${n}, but a window of ` +
        `${schedule.window} needs every block once in any ${schedule.window + 1}`,
    );
  }
}
