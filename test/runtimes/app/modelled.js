/** Solves with the model entry, whose errors must be of the main entry's class. */
export function modelled({ InputError }, { model }) {
  const m = model();
  const make = m.variable({ shape: ['table', 'dresser'], lower: 0 });
  m.require('wood', make.dot({ table: 30, dresser: 20 }).atMost(300));
  m.maximize(make.dot({ table: 1200, dresser: 1600 }));
  try {
    m.variable({ shape: [-1] });
  } catch (error) {
    return { dressers: m.solve().value(make).dresser, isInputError: error instanceof InputError };
  }
}
