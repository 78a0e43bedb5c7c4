import { expect, test } from 'vitest';
import { createMonitor } from '../../src/index.js';
import { cli, scratchFile } from '../support/cli.js';
import { lines } from '../support/files.js';
import { snapshot } from '../support/monitors.js';

const MODEL = 'swap-heston/fll-us-2015';
const RATES = {
  'inflation-swap:2y': 2.1,
  'inflation-swap:10y': 2.2,
  'inflation-swap:30y': 2.25,
  'nominal-zero:10y': 2.6,
};
/** Forward premiums: each cap less its floor is 1.022^10 less the strike. */
const FORWARD = {
  'inflation-cap:10y:1': 1400.3,
  'inflation-floor:10y:1': 15.5,
  'inflation-cap:10y:2': 477.6,
  'inflation-floor:10y:2': 236.5,
  'inflation-cap:10y:3': 60.4,
  'inflation-floor:10y:3': 1068.5,
  'inflation-floor:10y:1.5': 72.5,
};
const SPOT = Object.fromEntries(
  Object.entries(FORWARD).map(([id, bp]) => [id, bp * Math.exp(-0.26)]),
);

function final(options, premiums?) {
  const monitor = createMonitor({ model: MODEL, premiums });
  monitor.push(snapshot('2019-05-01', { ...RATES, ...options }));
  const outputs = monitor.end();
  const of = (type) => outputs.filter((output) => output.type === type).map(({ data }) => data);
  return { reading: of('reading')[0], reasons: of('rejected').map(({ reason }) => reason) };
}

test('forward premiums, once declared, give what their spot twins give', () => {
  const [forward, spot] = [final(FORWARD, 'forward'), final(SPOT)];
  expect([forward.reasons, spot.reasons]).toEqual([[], []]);
  expect(forward.reading.horizons[3].deflation).toBeCloseTo(spot.reading.horizons[3].deflation, 10);
});

test.each([
  ['forward', FORWARD, 'spot'],
  ['spot', SPOT, 'forward'],
])(
  '%s premiums taken for the other kind are all left out, and health says why',
  (kind, options, taken) => {
    const { reading, reasons } = final(options, taken);
    expect(reasons).toEqual(Array(7).fill(expect.stringContaining(`--premiums ${kind}`)));
    expect(reading.health.reasons.map(({ code }) => code)).toContain('premiums-doubtful');
    expect(reading.state).toEqual(final({}, taken).reading.state);
  },
);

test('a stale swap is not blamed on the premiums', () => {
  const { reasons } = final({ ...SPOT, 'inflation-swap:10y': 2.4 });
  expect(reasons.join()).toContain('breaks put-call parity');
  expect(reasons.join()).not.toContain('--premiums');
});

test('replay stops and names the flag, which then settles it', async () => {
  const quotes = { date: '2019-05-01', ...RATES, ...FORWARD };
  const file = scratchFile(
    'options.csv',
    lines(Object.keys(quotes).join(), Object.values(quotes).join()),
  );
  const replay = (...flags) => cli(['replay', file, '--model', MODEL, '--json', ...flags]);
  expect(await replay()).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('--premiums forward'),
  });
  expect(await replay('--premiums', 'forward')).toMatchObject({ code: 0, stderr: '' });
});
