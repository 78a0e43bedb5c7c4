import assert from 'node:assert/strict';
import { createReadStream, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { loadModel } from '../../src/sources/parameter-files.js';
import type { Reading } from '../../src/monitor/reading.js';
import { temporaryFolder } from '../../test/support/servers/process.js';
import { filterSteps } from '../support/filters.js';
import { loadHistory, outstanding, type Period, US } from '../support/history.js';
import { BINARY, compiled } from '../support/paths.js';
import { startNode, type Usage } from '../support/programs.js';
import { agree, count, heading, table, verdict } from '../support/report.js';
import { ticksByDay } from '../support/ticks.js';
import { interleaved } from '../support/timing.js';

const DAYS = 5;
const TICKS_A_DAY = 20_000;
const TICKS = DAYS * TICKS_A_DAY;
const ROUNDS = 3;
const TARGETS = { cv: 1.5, sv: 3 };

const { closes, files, periods, reference, source } = await loadHistory();
const folder = temporaryFolder('bench');
const [ticks, sample, output] = ['ticks.jsonl', 'sample.json', 'out'].map((n) => join(folder, n));
heading(
  'replay --every-tick --json',
  `${count(TICKS)} single ticks, made up between the closes of ${DAYS} days of ${source}. Whole processes, start-up included.`,
);

/** Checks what replay printed, and gives a reading from the middle of it. */
async function checkedSample(model: string, { from }: Period): Promise<string> {
  const finals: Reading[] = [];
  let [provisional, middle] = [0, ''];
  for await (const line of createInterface({ input: createReadStream(output) })) {
    if (line.includes('"final":true')) finals.push(JSON.parse(line) as Reading);
    else if (++provisional === TICKS / 2 - TICKS_A_DAY / 4) middle = line;
  }
  assert.equal(provisional, TICKS, 'each tick must give a reading');
  const days = closes.filter(({ day }) => day >= from).slice(0, DAYS);
  const { horizons, bonds = [] } = JSON.parse(middle) as Reading;
  assert.equal(horizons.length, 5);
  assert.equal(bonds.length, outstanding(reference, days[Math.floor(DAYS / 2)].day).length);
  agree(
    `${model}, final states against the filter on closes alone`,
    finals.flatMap(({ state }) => state),
    filterSteps(loadModel(model), US, days).flatMap(({ state }) => state),
    1e-9,
  );
  return middle;
}

const rows: (string | number)[][] = [];
for (const period of periods) {
  const lines = ticksByDay(closes, { from: period.from, days: DAYS, perDay: TICKS_A_DAY }).flat();
  writeFileSync(ticks, `${lines.join('\n')}\n`);
  for (const family of ['cv', 'sv'] as const) {
    const model = period[family];
    const flags = ['--model', model, '--bonds', files.bonds, '--cpi', files.cpi];
    const replay = [BINARY, 'replay', ticks, ...flags, '--every-tick', '--json'];
    const peer = (form: string): string[] => [compiled('peers/print-fixed'), ticks, sample, form];

    await startNode(replay, output).ended;
    const reading = await checkedSample(model, period);
    writeFileSync(sample, reading);
    await startNode(peer('object'), output).ended;
    const peerBytes = statSync(output).size;
    assert.equal(peerBytes, TICKS * (Buffer.byteLength(JSON.stringify(JSON.parse(reading))) + 1));
    rmSync(output);

    const programs = [replay, peer('object'), peer('text')];
    const runs = await interleaved(
      ROUNDS,
      programs.map((args) => () => startNode(args).ended),
    );
    const least = (key: keyof Usage): number[] =>
      runs.map((usages) => (1e6 * Math.min(...usages.map((usage) => usage[key]))) / TICKS);
    const [[ours, object, text], wall] = [least('cpuSeconds'), least('wallSeconds')];
    const name = `${model} in ${period.name}`;
    const shape = [outstanding(reference, period.from).length, reading.length];
    rows.push([name, ...shape, ours, object, ours / object, wall[0] / wall[1], text, ours / text]);
    verdict(`time over a fixed reading's, ${name}`, ours / object, 'at most', TARGETS[family]);
  }
}
console.log('\nCPU µs a tick. "Fixed" serialises one object; "text" writes a ready-made string.');
table(['Model', 'TIPS', 'Bytes', 'Ours', 'Fixed', 'Ratio', 'By the clock', 'Text', 'Ratio'], rows);
