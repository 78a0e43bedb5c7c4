import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { alertSchema } from '../../../src/monitor/alerts/alert.js';
import {
  bond,
  DAY,
  degraded,
  engineOf,
  HOUR,
  MINUTE,
  ONE_YEAR,
  readingAt,
  scare,
  START,
} from './readings.js';

const spike = { kind: 'spike', name: 'jump', figure: ONE_YEAR, rise: 0.1, within: '1d' };
const floors = { kind: 'level', name: 'floor', figure: 'bonds/*/floorValue', above: 2 };

/** Each row is: time since the start, probability, the alert expected, and more of the reading. */
function timeline(rule: object, rows: [number, number, string?, object?][]) {
  const engine = engineOf(rule);
  const seen = rows.map(([after, value, , rest]) =>
    engine
      .evaluate(readingAt(START + after, value, rest))
      .map((alert) => alertSchema.parse(alert).state)
      .join(),
  );
  expect(seen).toEqual(rows.map(([, , expected]) => expected ?? ''));
}

describe('a level', () => {
  it('fires once, and resolves only at its clearing level', () =>
    timeline(scare, [
      [0, 0.05],
      [1, 0.051, 'firing'],
      [2, 0.9],
      [3, 0.03],
      [4, 0.06],
      [5, 0.02, 'resolved'],
      [6, 0.04],
      [7, 0.06, 'firing'],
    ]));

  it('can watch for a fall', () =>
    timeline({ ...scare, above: undefined, below: 0.3, clear: 0.4 }, [
      [0, 0.3],
      [1, 0.29, 'firing'],
      [2, 0.39],
      [3, 0.4, 'resolved'],
    ]));

  it('must hold without a break for its hold time', () =>
    timeline({ ...scare, for: '5m' }, [
      [0, 0.1],
      [4 * MINUTE, 0.04],
      [5 * MINUTE, 0.1],
      [10 * MINUTE - 1, 0.1],
      [10 * MINUTE, 0.1, 'firing'],
    ]));

  it('ignores partial readings, unless they are final', () =>
    timeline(scare, [
      [0, 0.9, '', { partial: true }],
      [1, 0.9, 'firing'],
      [2, 0, '', { partial: true }],
      [3, 0, 'resolved', { partial: true, final: true }],
    ]));

  it('says what happened, why, and whether to believe it', () => {
    const engine = engineOf({ ...scare, severity: 'critical', note: 'Call the rates desk.' });
    const quotes = [
      ['real-zero:5y', 0.081],
      ['nominal-zero:2y', 0.03],
      ['real-zero:7y', -0.012],
      ['nominal-zero:1y', 0.01],
    ].map(([instrument, contribution]) => ({ instrument, contribution }));
    const move = { years: 1, lastClose: 0.014, change: 0.109, drift: 0, quotes };
    const reading = readingAt(START, 0.123, { move, simulated: true, ...degraded });
    const [fired] = engine.evaluate(reading);
    expect(fired).toMatchObject({
      id: 'us-cv/scare',
      rule: 'scare',
      severity: 'critical',
      sequence: reading.sequence,
      figure: ONE_YEAR,
      value: 0.123,
      threshold: 0.05,
      simulated: true,
      ...degraded,
    });
    expect(fired.message).toBe(
      'us-cv: 1y deflation probability is 12.3%, above 5%. Since the last close it has moved +10.9 points, most through real-zero:5y (+8.1), nominal-zero:2y (+3), real-zero:7y (-1.2). Take care, health is degraded: No real yields for 6 steps. Call the rates desk.',
    );
    expect(engine.firing()).toEqual([fired]);

    const [resolved] = engine.evaluate(readingAt(START + DAY, 0.01));
    expect(resolved).toMatchObject({ id: fired.id, since: fired.time, threshold: 0.02 });
    expect(engine.firing()).toEqual([]);
  });
});

describe('a spike', () => {
  it('measures from the low in its window, and resolves when that has passed', () =>
    timeline(spike, [
      [0, 0.08],
      [HOUR, 0.01],
      [2 * HOUR, 0.1],
      [3 * HOUR, 0.12, 'firing'],
      [25 * HOUR, 0.12],
      [26 * HOUR, 0.12, 'resolved'],
    ]));

  it('lets a slow climb pass', () =>
    timeline(
      spike,
      [0, 1, 2, 3, 4, 5].map((day) => [day * DAY, 0.09 * day]),
    ));

  it("compares Monday's close with Friday's", () =>
    timeline(spike, [
      [4 * DAY, 0.01],
      [7 * DAY, 0.2, 'firing'],
      [7 * DAY, 0.2],
      [8 * DAY, 0.2, 'resolved'],
    ]));

  it('can watch for a fall', () => {
    const engine = engineOf({ ...spike, rise: undefined, fall: 0.1 });
    const alerts = [0.3, 0.5, 0.35].flatMap((p, at) => engine.evaluate(readingAt(START + at, p)));
    expect(alerts.map(({ message }) => message)).toEqual([
      'us-cv: 1y deflation probability has fallen 15 points within 1d, from 50% to 35%.',
    ]);
  });

  it('takes no correction for a move, and minds a restated close only while it is the newest', () => {
    const engine = engineOf(spike, scare);
    const said = (hours: number, value: number, rest = {}) =>
      engine
        .evaluate(readingAt(START + hours * HOUR, value, rest))
        .map(({ rule, state }) => `${rule} ${state}`);
    expect(said(0, 0.3, { final: true })).toEqual(['scare firing']);
    expect(said(23, 0.001)).toEqual(['scare resolved']);
    expect(said(24, 0.001, { final: true })).toEqual([]);
    expect(said(24, 0.3, { final: true, revision: 1 })).toEqual(['scare firing']);
    expect(said(40, 0.3)).toEqual([]);
    expect(said(24, 0.001, { final: true, revision: 2 })).toEqual([]);
    expect(said(41, 0.31)).toEqual([]);
  });

  it('takes a close that was supplied late for a move', () =>
    timeline(spike, [
      [0, 0.01, '', { final: true }],
      [DAY, 0.3, 'firing', { final: true, revision: 1 }],
    ]));

  it('keeps a small state however fast ticks come', () => {
    const engine = engineOf(spike);
    for (let at = 0; at < 20_000; at++) engine.evaluate(readingAt(START + 5000 * at, at / 1e6));
    expect(JSON.stringify(engine.save()).length).toBeLessThan(3000);
  });
});

describe('a health rule', () => {
  it('fires when health has been degraded for its hold time', () =>
    timeline({ kind: 'health', name: 'sick', for: '1h' }, [
      [0, 0, '', { health: { status: 'warming', reasons: [] } }],
      [2 * HOUR, 0, '', degraded],
      [3 * HOUR, 0, 'firing', degraded],
      [4 * HOUR, 0, '', degraded],
      [5 * HOUR, 0, 'resolved'],
    ]));
});

describe('a rule on every bond', () => {
  it('gives each bond an identity of its own, and lets go of one that matures', () => {
    const engine = engineOf(floors);
    const see = (final: boolean, ...bonds: object[]) =>
      engine.evaluate(readingAt(START, 0, { bonds, final })).map((a) => `${a.rule} ${a.state}`);
    expect(see(false, bond('AAAAAAAA1', 3), bond('BBBBBBBB2', 4), bond('CCCCCCCC3', 1))).toEqual([
      'floor/AAAAAAAA1 firing',
      'floor/BBBBBBBB2 firing',
    ]);
    expect(see(false, bond('BBBBBBBB2', 4))).toEqual([]);
    expect(see(true, bond('BBBBBBBB2', 4))).toEqual(['floor/AAAAAAAA1 resolved']);
    expect(engine.firing()).toMatchObject([{ figure: 'bonds/BBBBBBBB2/floorValue' }]);
  });
});

describe('the defaults', () => {
  it.each([
    ['afns-cv/us-2025', ['deflation-scare', 'deflation-critical', 'deflation-spike']],
    ['afns-sv/clr-2009', ['par-spread']],
    ['swap-heston/fll-us-2015', []],
  ])('on %s raise %j', (model, rules) => {
    const engine = engineOf({ kind: 'defaults' });
    engine.evaluate(readingAt(START, 0.01, { model, parSpreadBp: 24 }));
    const alerts = engine.evaluate(readingAt(START + 1, 0.26, { model, parSpreadBp: 26 }));
    expect(alerts.map(({ rule }) => rule)).toEqual(rules);
  });
});

describe('saved state', () => {
  const rules = [
    { ...scare, for: '2h' },
    spike,
    { ...spike, name: 'drop', rise: undefined, fall: 0.1 },
    floors,
    { kind: 'health', name: 'sick' },
  ];

  it('gives the same alerts as an unbroken run, restored before every reading', () => {
    const row = fc.tuple(fc.nat(8 * HOUR), fc.nat(30), fc.nat(4), fc.boolean());
    let raised = 0;
    const property = fc.property(fc.array(row, { minLength: 10, maxLength: 40 }), (rows) => {
      const unbroken = engineOf(...rules);
      let [time, saved] = [START, JSON.stringify(unbroken.save())];
      for (const [gap, percent, floor, final] of rows) {
        const bonds = floor > 0 ? [bond('AAAAAAAA1', floor)] : [];
        const reading = readingAt((time += gap), percent / 100, {
          bonds,
          final,
          ...(floor === 1 && degraded),
        });
        const restarted = engineOf(...rules);
        restarted.restore('us', JSON.parse(saved));
        const alerts = unbroken.evaluate(reading);
        expect(JSON.stringify(restarted.evaluate(reading))).toBe(JSON.stringify(alerts));
        expect(restarted.save()).toEqual(unbroken.save());
        saved = JSON.stringify(restarted.save());
        raised += alerts.length;
      }
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
    expect(raised).toBeGreaterThan(300);
  });
});
