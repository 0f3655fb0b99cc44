import { type Choices, readTable } from '../csv/table.js';
import { CsvError } from '../csv/text.js';
import { serve } from '../remote/serve.js';
import { createLasso, type Fit, type Selection } from './lasso.js';

export interface Sheet extends Choices {
  readonly bytes: Uint8Array;
}

/** A target that the table lacks stands for its last column. */
export interface Settings extends Selection {
  readonly penalty: number;
}

export interface Outline {
  readonly names: readonly string[];
  readonly target: string;
  readonly notes: readonly string[];
}

serve<Sheet, Settings, Outline | Fit>(({ bytes, ...choices }) => {
  const table = readTable(bytes, choices);
  const names = table.columns.map(({ name }) => name);
  if (names.length < 2) throw new CsvError(['A fit needs two columns of numbers.', ...table.notes].join(' '));
  let lasso: ReturnType<typeof createLasso> | undefined;
  let built = '';
  return {
    *run({ penalty, ...selection }) {
      const target = names.includes(selection.target) ? selection.target : names[names.length - 1];
      const key = JSON.stringify({ ...selection, target });
      if (!lasso || key !== built) {
        lasso?.dispose();
        lasso = undefined;
        // Sent first as well, so that the user can choose other columns should these be refused.
        yield { names, target, notes: table.notes };
        [lasso, built] = [createLasso(table, { ...selection, target }), key];
        yield { names, target, notes: [...table.notes, ...lasso.notes] };
      }
      yield* lasso.fit(penalty);
    },
    dispose: () => lasso?.dispose(),
  };
});
