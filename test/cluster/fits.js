/** Seeded problems in shards, each of which can also be put together on one machine. */
import { box, dense, hinge, huber, l1, linear, logistic, nonnegative, nonpositive, squaredL2 } from 'saddleform';
import { seeded } from '../random.js';

/** Correlated features whose units span six orders of magnitude, and whose means differ from shard to shard. */
function records(shard, rows, features) {
  const common = seeded(11);
  const units = common.vector(features).map(() => 10 ** (6 * common.uniform() - 3));
  const truth = common.vector(features).map((entry, j) => (j % 3 ? 0 : entry / units[j]));
  const random = seeded(100 + shard);
  const means = random.vector(features);
  const values = new Float64Array(rows * features);
  const scores = Array.from({ length: rows }, (_, i) => {
    const [shared, ...own] = random.vector(features + 1);
    own.forEach((entry, j) => (values[i * features + j] = units[j] * (entry + shared + 0.5 * means[j])));
    return truth.reduce((sum, weight, j) => sum + weight * values[i * features + j], 0);
  });
  const noisy = random.vector(rows).map((entry, i) => scores[i] + entry * (i % 20 ? 1 : 30));
  return { values, noisy: [...noisy] };
}

function loss(kind, shard, rows, features) {
  const { values, noisy } = records(shard, rows, features);
  const margins = () => values.map((entry, k) => (noisy[Math.floor(k / features)] > 0 ? entry : -entry));
  const of = (entries) => ({ w: dense({ shape: [rows, features], values: entries }) });
  if (kind === 'lasso') return { fn: squaredL2(), of: of(values), minus: noisy };
  if (kind === 'huber') return { fn: huber({ threshold: 0.5 }), of: of(values), minus: noisy };
  return { fn: kind === 'hinge' ? hinge() : logistic(), of: of(margins()) };
}

/** A plant makes products for profit, within its share `w` of each resource. */
function plant(shard, products, resources, [w, made]) {
  const random = seeded(200 + shard);
  const positive = (size) => Array.from({ length: size }, () => 0.1 + random.uniform());
  const uses = Array.from({ length: resources }, () => positive(products));
  return [
    { fn: linear({ coefficients: positive(products).map((profit) => -10 * profit) }), of: made },
    { fn: box({ lower: 0, upper: positive(products) }), of: made },
    { fn: nonpositive(), of: { [made]: uses, [w]: -1 } },
  ];
}

/** `rows` has an entry for each shard. In an allocation it counts a plant's products, and `features` the resources. */
export function shardProblem({ kind, rows, features }, shard) {
  if (kind !== 'allocation') return { variables: { w: features }, terms: [loss(kind, shard, rows[shard], features)] };
  return { variables: { made: rows[shard], w: features }, terms: plant(shard, rows[shard], features, ['w', 'made']) };
}

/** The coordinator's problem, given the operator of each shard. */
export function sharded({ kind, rows, features }, operators) {
  const terms = operators.map((fn, k) => ({ fn, of: kind === 'allocation' ? `w${k}` : 'w', name: `site${k}` }));
  if (kind !== 'allocation')
    return { variables: { w: features }, terms: [...terms, { fn: l1({ weight: 2 }), of: 'w' }] };
  const names = rows.map((_, k) => `w${k}`);
  const supply = { fn: nonpositive(), of: Object.fromEntries(names.map((name) => [name, 1])), name: 'supply' };
  return {
    variables: Object.fromEntries(names.map((name) => [name, features])),
    terms: [
      ...terms,
      ...names.map((of) => ({ fn: nonnegative(), of })),
      { ...supply, minus: 0.1 * rows.reduce((sum, count) => sum + count) },
    ],
  };
}

export function centralised(fit) {
  const { kind, rows, features } = fit;
  const { variables, terms } = sharded(fit, []);
  for (const [k, count] of rows.entries()) {
    if (kind === 'allocation') variables[`made${k}`] = count;
    terms.push(
      ...(kind === 'allocation' ? plant(k, count, features, [`w${k}`, `made${k}`]) : shardProblem(fit, k).terms),
    );
  }
  return { variables, terms };
}
