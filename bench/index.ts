/** Runs the suites, which are scripts in this folder, one at a time and each in its own process. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { flags, names, USAGE } from './common/flags.js';
import { machine, publish } from './common/publish.js';
import { duration, summaryOf } from './common/table.js';
import { timed } from './common/time.js';

const FOLDER = fileURLToPath(new URL('.', import.meta.url));
const SUITES = [
  ...['lp', 'infeasible', 'qp', 'qp-large', 'control', 'conic', 'semidefinite', 'workloads'],
  ...['lasso', 'tv', 'svm', 'mpc', 'tiny', 'small', 'traffic', 'matrix', 'model', 'iteration', 'kernels', 'scaling'],
  ...['activation', 'asynchrony', 'threads', 'cluster', 'size'],
];

function stop(message: string, code: number): never {
  console.error(`${message}${USAGE}\nSuites: ${SUITES.join(', ')}`);
  process.exit(code);
}

const unknown = names.find((name) => !SUITES.includes(name));
if (flags.help) stop('', 0);
if (unknown) stop(`There is no suite named ${unknown}.\n`, 2);
if (flags.publish && (flags.small || flags.ours)) stop('Only full runs are published.\n', 2);

const passed = process.argv.slice(2).filter((word) => word.startsWith('--'));
const outputs = [];
console.log(`${machine()}\n`);
for (const suite of names.length ? names : SUITES) {
  const command = [...process.execArgv, `${FOLDER}${suite}.ts`, ...passed];
  const { ms, value } = timed(() =>
    spawnSync(process.execPath, command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  console.log(`${value.stdout.trim()}\n`);
  console.error(`(${suite} ${value.status === 0 ? 'took' : 'FAILED after'} ${duration(ms)})\n`);
  outputs.push(value.stdout);
  if (value.status !== 0) process.exitCode = 1;
  else if (flags.publish && !/^Skipped: /m.test(value.stdout)) publish(suite, value.stdout);
}
const summary = summaryOf(outputs.join('\n'));
if (summary && outputs.length > 1) console.log(`## Summary\n\n${summary}`);
