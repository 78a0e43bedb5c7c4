import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryFolder } from '../../test/support/servers/process.js';
import { loadHistory } from '../support/history.js';
import { BINARY } from '../support/paths.js';
import { startNode } from '../support/programs.js';
import { heading, table, verdict } from '../support/report.js';
import { interleaved, median } from '../support/timing.js';

const ROUNDS = 3;
const RUNNING_MS = 2_000;

const { files, source } = await loadHistory();
heading(
  'Time to the first reading, and memory',
  `From starting the process to its first line of JSON; peak resident memory ${RUNNING_MS / 1000} s later. On ${source}.`,
);

const reference = ['--bonds', files.bonds, '--cpi', files.cpi];
const run = ['run', '--port', '0', '--json'];
const commands: Record<string, string[]> = {
  'run, on the simulator': [...run, '--simulate'],
  'run, after warming up the default monitors on all the history': [
    ...run,
    '--history',
    files.yields,
    ...reference,
  ],
  'replay of all the history': ['replay', files.yields, ...reference, '--json'],
};
const noDownloads = { XDG_CACHE_HOME: temporaryFolder('bench') };

async function measure(args: string[]): Promise<{ seconds: number; megabytes: number }> {
  const started = performance.now();
  const program = startNode([BINARY, ...args], 'pipe', noDownloads);
  if (!program.stdout) throw new Error('the program has no output');
  const silent = program.ended.then(() => Promise.reject(new Error(`${args[0]} gave no reading`)));
  await Promise.race([once(program.stdout.resume(), 'data'), silent]);
  const seconds = (performance.now() - started) / 1000;
  const usage = args[0] === 'run' ? sleep(RUNNING_MS).then(() => program.stop()) : program.ended;
  return { seconds, megabytes: (await usage).peakMegabytes };
}

const results = await interleaved(
  ROUNDS,
  Object.values(commands).map((args) => () => measure(args)),
);
const peaks = results.map((runs) => Math.max(...runs.map(({ megabytes }) => megabytes)));
table(
  ['Command', 'Seconds', 'Peak MB'],
  Object.keys(commands).map((name, i) => [
    name,
    median(results[i].map((one) => one.seconds)),
    peaks[i],
  ]),
);
verdict('peak memory without Kafka', Math.max(...peaks), 'at most', 200, ' MB');
