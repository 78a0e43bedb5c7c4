import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { parseFigure } from '../../../src/monitor/alerts/figure-path.js';
import { readingSchema } from '../../../src/monitor/reading.js';
import { binary, cli, jsonLines, scratchFile } from '../../support/cli.js';
import { lines } from '../../support/files.js';
import { describeWithHistory, historyFile } from '../../support/history.js';

// Made-up closes: real yields rise above nominal ones on the 20th and 21st, and fall back.
const INSTRUMENTS = [
  'nominal-zero:1y',
  'nominal-zero:5y',
  'nominal-zero:10y',
  'real-zero:5y',
  'real-zero:10y',
];
const REAL = { 18: 0.3, 19: 1.2, 20: 2.3, 21: 3.3, 24: 2.2, 25: 1.1, 26: 0.1 };
const CLOSES = Object.entries(REAL).map(([day, real]) => [
  `2008-11-${day}`,
  1,
  2.5,
  3.5,
  real,
  real + 0.5,
]);
const yields = scratchFile('yields.csv', lines(`date,${INSTRUMENTS}`, ...CLOSES.map(String)));
const ticks = CLOSES.flatMap(([time, ...values]) =>
  values.map((value, index) =>
    JSON.stringify({ time, market: 'us', instrument: INSTRUMENTS[index], value }),
  ),
);
const reference = [
  ...[
    '--bonds',
    scratchFile(
      'tips.csv',
      lines('cusip,maturity,datedDate,coupon,baseCpi', '99999AAA1,2013-04-15,2008-04-15,0.01,200'),
    ),
  ],
  ...['--cpi', scratchFile('cpi.csv', lines('month,index', '2008-08,210', '2008-09,210'))],
  ...['--positions', scratchFile('book.csv', lines('cusip,face', '99999AAA1,2000000'))],
];

async function readings(args, options = {}) {
  const { code, stdout, stderr } = await cli(['replay', ...args, '--json'], options);
  expect(code, stderr).toBe(0);
  return jsonLines(stdout);
}
const figures = (all) => all.map(({ step, state, horizons }) => ({ step, state, horizons }));

test('it prints each final reading, and the same from ticks on standard input', async () => {
  const fromTable = await readings([yields]);
  expect(fromTable.map((reading) => readingSchema.parse(reading))).toMatchObject(
    CLOSES.map(([step]) => ({ step, final: true, monitor: 'us-cv', model: 'afns-cv/clr-2010' })),
  );
  const every = await readings(['-', '--every-tick'], { input: lines(...ticks) });
  expect(every).toHaveLength(ticks.length + CLOSES.length);
  expect(figures(every.filter(({ final }) => final))).toEqual(figures(fromTable));
});

test('--from and --to choose what is printed, and change no figure', async () => {
  const chosen = await readings([yields, '--from', '2008-11-20', '--to', '2008-11-23']);
  expect(chosen).toEqual((await readings([yields])).slice(2, 4));
  const { code, stdout, stderr } = await cli(['replay', yields, '--from', '2009-01-01']);
  expect([code, stdout, stderr]).toEqual([
    0,
    '',
    expect.stringContaining('2008-11-18 to 2008-11-26'),
  ]);
});

test("no date moves with the machine's time zone", async () => {
  const spelled = scratchFile(
    'us.csv',
    lines(
      `date,${INSTRUMENTS}`,
      ...CLOSES.map(([date, ...rest]) => `Nov ${date.slice(8)} 2008,${rest}`),
    ),
  );
  const expected = await readings([yields, ...reference], { env: { TZ: 'UTC' } });
  expect(expected[0].time).toBe('2008-11-18T22:00:00.000Z');
  for (const TZ of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
    expect(await readings([spelled, ...reference], { env: { TZ } })).toEqual(expected);
  }
});

test('each CSV column holds the figure that its path names in the JSON', async () => {
  const args = [
    yields,
    ...reference,
    '--model',
    'afns-sv/clr-2009',
    '--horizons',
    '0.5,5',
    '--below=-2,1',
    '--quantiles',
    '0.05',
    '--strikes',
    '0',
    '--par-yields',
    '--explain',
  ];
  const last = (await readings(args)).at(-1);
  expect(last.bonds[0].indexRatio).toBe(210 / 200);
  // A bond's floor is given to ten decimals.
  expect(last.book.floorValue / 20_000).toBeCloseTo(last.bonds[0].floorValue, 10);

  const rows = parse((await cli(['replay', ...args, '--csv'])).stdout, { columns: true });
  expect(rows.map(({ step }) => step)).toEqual(CLOSES.map(([step]) => step));
  const cells = Object.entries(rows.at(-1)).filter(([path]) =>
    /^(horizons|forwards|bonds|book|parSpread)/.test(path),
  );
  expect(cells.filter(([, cell]) => cell !== '').length).toBeGreaterThan(60);
  // These two are words, which no rule can watch.
  const isWord = ([path]) => /\/(bookable|indicative)$/.test(path);
  expect(Object.fromEntries(cells.filter(isWord))).toEqual({
    'book/bookable': String(last.book.bookable),
    [`bonds/${last.bonds[0].cusip}/indicative`]: last.bonds[0].indicative ?? '',
  });
  for (const [path, cell] of cells.filter((one) => !isWord(one))) {
    let expected = '';
    parseFigure(path).visit(last, (_, value) => (expected = String(value)));
    expect(cell, path).toBe(expected);
  }
});

test('the table has a line for each step, and the last reading in full', async () => {
  const { stdout } = await cli(['replay', yields, ...reference]);
  const [first] = await readings([yields, '--from', '2008-11-20']);
  expect(stdout).toMatch(
    new RegExp(`^2008-11-20 +${(100 * first.horizons[0].deflation).toFixed(2)}%`, 'm'),
  );
  expect(stdout).toMatch(
    /2008-11-26, afns-cv\/clr-2010[^]*99999AAA1 +2013-04-15 +1\.05000[^]*The book's floors/,
  );
});

describe('bad ticks', () => {
  const path = scratchFile('ticks.jsonl', lines(...ticks.toSpliced(6, 0, '{"time":', ticks[0])));

  test('go to standard error with their places and a count, and change nothing', async () => {
    const { code, stdout, stderr } = await cli(['replay', path, '--json']);
    expect(code).toBe(0);
    expect(stderr).toMatch(
      /ticks\.jsonl:7: not JSON.*\n.*ticks\.jsonl:8: .*\(late\)\n2 rejected: 1 malformed, 1 late\n$/,
    );
    expect(figures(jsonLines(stdout))).toEqual(figures(await readings([yields])));
  });

  test('name their own file and row, when several rows make one snapshot', async () => {
    const rows = (curve, ...values) =>
      values.map(
        (value, i) => `2008-11-${i < 3 ? 20 : 21},${curve}:${[5, 7, 10][i % 3]}y,${value}`,
      );
    const table = (name, body) => scratchFile(name, lines('date,instrument,value', ...body));
    const nominal = table('nominal.csv', rows('nominal-zero', 2, 3, 4, 2, 3, 4));
    const real = table('real.csv', rows('real-zero', 2, 2, 2, 2, 20, 2));
    const { stderr } = await cli(['replay', nominal, real]);
    expect(stderr).toContain(`rejected: ${real}:6: real-zero:7y at 20 jumped`);
  });

  test('stop a --strict replay, after what came before', async () => {
    const { code, stdout, stderr } = await cli(['replay', path, '--json', '--strict']);
    expect([code, jsonLines(stdout).length, stderr]).toEqual([
      2,
      1,
      expect.stringContaining('ticks.jsonl:7'),
    ]);
  });
});

describe('--alerts', () => {
  const rule =
    '{ kind: level, name: inverted, figure: horizons/5y/realZeroPct, above: 1.8, clear: 1.5 }';
  const config = (...rest) => scratchFile('rules.yaml', lines('version: 1', ...rest));
  const timeline = async (...args) =>
    (await readings([yields, ...args])).map(
      ({ step, monitor, state }) => `${step} ${monitor} ${state}`,
    );

  test('lists what the rules would have raised, counting from --from', async () => {
    const rules = config(`alerts: [${rule}]`);
    const all = await readings([yields]);
    const real = ({ horizons }) => horizons.find(({ years }) => years === 5).realZeroPct;
    const rose = all.find((reading) => real(reading) > 1.8).step;
    const fell = all.find((reading) => reading.step > rose && real(reading) < 1.5).step;
    expect(await timeline('--alerts', rules)).toEqual([
      `${rose} us-cv firing`,
      `${fell} us-cv resolved`,
    ]);
    expect((await timeline('--from', '2008-11-24', '--alerts', rules))[0]).toBe(
      '2008-11-24 us-cv firing',
    );
    expect(
      (await cli(['replay', yields, '--to', '2008-11-24', '--alerts', rules])).stdout,
    ).toContain('inverted  raised 1, 1 still firing');
  });

  test("uses a configuration's monitors, and needs none of its secrets", async () => {
    const path = config(
      'monitors: [{ name: desk, market: us, model: afns-cv/clr-2009, horizons: [5] }]',
      'webhooks: [{ url: "${NOT_SET}" }]',
      `alerts: [${rule}]`,
    );
    expect((await timeline('--alerts', path))[0]).toMatch(/ desk firing$/);
  });

  test('refuses a rule that could never fire', async () => {
    const { code, stderr } = await cli(['replay', yields, '--horizons', '5', '--alerts']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('needs 1y among its horizons')]);
  });
});

test.each([
  [[], 'deflation-monitor download'],
  [['absent.csv'], 'absent.csv: no such file'],
  [[yields, '--model', 'afns'], 'afns-cv/clr-2010'],
  [[yields, '--market', 'uk'], 'expected us or euro'],
  [[yields, '--horizons', '0'], 'horizons[0]'],
  [[yields, '--from', '2009-01-01', '--to', '2008-01-01'], '--from is later'],
  [[yields, '--json', '--csv'], 'cannot be used with'],
  [['--alerts', yields], 'before --alerts'],
  [[reference[3]], 'no quote of market us'],
  [[yields, ...reference.slice(4)], 'positions need a list of TIPS'],
  [[yields, reference[5]], 'book.csv: these are positions; give the file with --positions'],
])('bad usage exits with 2: %#', async (args, cause) => {
  const { code, stdout, stderr } = await cli(['replay', ...args]);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(cause)]);
});

const recent = scratchFile('recent.csv', lines(`date,${INSTRUMENTS}`, '2026-03-24,4,4,4,2,2'));
const prices = scratchFile('prices.csv', lines('date,cusip,price', '2008-11-18,99999AAA1,99'));

test.each([
  [[yields, ...reference.slice(0, 2)], 'add --cpi FILE'],
  [[yields, prices], '1 unknown-bond; --bonds FILE gives'],
  [[yields, '--to', '2008-01-01'], '--to is before the first step, 2008-11-18'],
  [[recent], 'the default is afns-cv/clr-2010; --model joint/us-2026 gives'],
  [[yields], '--model joint/us-2026'],
])('a note names the flag that would help: %#', async (args, note) => {
  const { code, stderr } = await cli(['replay', ...args]);
  expect([code, stderr]).toEqual([0, expect.stringContaining(note)]);
});

test('no other model is suggested to one who has chosen', async () => {
  expect((await cli(['replay', recent, '--model', 'afns-cv/clr-2010'])).stderr).toBe('');
});

test('every reading is printed though the reader of standard error has left', async () => {
  const child = spawn(process.execPath, [binary, 'replay', '-', recent, '--json']);
  child.stderr.destroy();
  child.stdin.end(lines('broken', ...ticks, 'broken'));
  const [stdout, exit] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  expect([exit, jsonLines(stdout).length]).toEqual([[0, null], CLOSES.length + 1]);
});

test('a live pipe gives each reading as its tick arrives', async () => {
  const child = spawn(process.execPath, [binary, 'replay', '-', '--every-tick', '--json']);
  child.stdin.write(`${ticks[0]}\n`);
  const [first] = await once(child.stdout, 'data');
  child.stdin.end();
  expect(JSON.parse(first)).toMatchObject({ step: '2008-11-18', final: false });
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('--strict stops though the pipe stays open', async () => {
  const child = spawn(process.execPath, [binary, 'replay', '-', '--strict']);
  child.stdin.write(lines(ticks[0], 'broken'));
  expect(await once(child, 'exit')).toEqual([2, null]);
});

describeWithHistory('on real history', () => {
  test('the scare rule raises 11 alerts from 1999', async () => {
    const alerts = await readings([
      historyFile('us/zero_yields.csv.gz'),
      '--from',
      '1999-01-01',
      '--alerts',
    ]);
    const steps = alerts.filter(({ rule }) => rule === 'deflation-scare').map(({ step }) => step);
    expect([steps.length, steps[10], steps[11], steps[21]]).toEqual([
      22,
      '2008-10-07',
      '2008-12-23',
      '2010-04-28',
    ]);
  });

  test("the Treasury's XML and its CSV give the same readings", async () => {
    const [xml, csv] = await Promise.all(
      ['xml', 'csv'].map((kind) =>
        readings([
          historyFile(`us/formats/treasury_par_nominal_2022.${kind}`),
          '--to',
          '2022-03-11',
        ]),
      ),
    );
    expect(xml).toHaveLength(48);
    expect(xml).toEqual(csv);
  });
});
