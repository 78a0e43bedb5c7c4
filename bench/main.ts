// npm run bench [-- NAME...]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus, loadavg } from 'node:os';
import { formatTable } from '../src/cli/table.js';
import { compile } from './support/compile.js';
import { compiled } from './support/paths.js';
import type { Verdict } from './support/report.js';
import { watchStolenTime } from './support/stolen.js';

const ROWS = [
  'kalman',
  'unscented',
  'floor',
  'tips',
  'replay',
  'overload',
  'backlog',
  'latency',
  'kafkajs',
  'sustained',
  'first-tick',
  'start',
  'scaling',
];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !ROWS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark named ${unknown}. Choose from: ${ROWS.join(', ')}.`);
  process.exit(2);
}

await compile();
const [load] = loadavg();
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${load}`);
if (load > cpus().length / 2) console.log('The machine is busy: trust no wall-clock figure.');

// A process for each, so that none runs on code that the compiler shaped for another.
const summary: string[][] = [];
for (const name of asked.length > 0 ? asked : ROWS) {
  const stolen = watchStolenTime();
  const row = fork(compiled(`rows/${name}`), { execArgv: [] });
  row.on('message', ({ what, measured, target, met }: Verdict) =>
    summary.push([name, what, measured, target, met ? 'met' : 'MISSED']),
  );
  const [code] = (await once(row, 'close')) as [number | null];
  const percent = Math.round(100 * stolen());
  if (percent > 0) console.log(`The host kept ${percent}% of the CPU time that this wanted.`);
  if (code === 0) continue;
  summary.push([name, 'did not finish, or the answers differ', '', '', 'FAILED']);
  process.exitCode = 1;
}
if (summary.length > 0) {
  console.log(`\n${formatTable(['Benchmark', 'Figure', 'Measured', 'Target', ''], summary, 2)}`);
}
