import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/market/input-error.js';
import { alertSchema } from '../../../src/monitor/alerts/alert.js';
import { alertBoardSchema } from '../../../src/monitor/alerts/board.js';
import {
  alertsOf,
  HOUR,
  MINUTE,
  quiet,
  readingAt,
  restarted,
  rulesOf,
  scare,
  START,
} from './readings.js';

const iso = (time: number) => new Date(time).toISOString();
const said = (alerts) =>
  alerts.map(({ id, state, silenced }) => `${id} ${state}${silenced ? ' silenced' : ''}`);
const about = { schema: 1, market: 'us', rule: 'scare', time: iso(START) } as const;
const silence = (until: number) => ({ ...about, action: 'silence', until: iso(until) }) as const;
const acknowledge = ({ id, since }) =>
  ({ ...about, action: 'acknowledge', id, since, note: '<b>mine</b>' }) as const;

function live(rules: object[] = [scare], monitors?: string[]) {
  const alerts = alertsOf(rules, monitors);
  alerts.goLive();
  return alerts;
}

describe('the end of warm-up', () => {
  it('announces what history left firing, once, and nothing that came and went', () => {
    const alerts = alertsOf([scare]);
    [0.1, 0.01, 0.2].forEach((value, i) => alerts.evaluate(readingAt(START + i, value)));
    expect(alerts.goLive()).toMatchObject([{ state: 'firing', value: 0.2, fromHistory: true }]);
    expect(alerts.goLive()).toEqual([]);
    expect(restarted(alerts, [scare]).goLive()).toEqual([]);
  });

  it('keeps the history of a monitor that the checkpoint lacks', () => {
    const before = live();
    before.evaluate(readingAt(START, 0.1));
    const after = alertsOf([scare], ['us-cv', 'new']);
    after.evaluate(readingAt(START, 0.1, { monitor: 'new' }));
    after.restore(before.save());
    expect(said(after.goLive())).toEqual(['new/scare firing']);
    expect(after.firing()).toHaveLength(2);
  });
});

describe('an edit', () => {
  function bothFiring() {
    const alerts = live([scare, quiet]);
    alerts.evaluate(readingAt(START, 0.1));
    alerts.clock(START);
    alerts.clock(START + HOUR);
    return alerts;
  }

  it.each([
    ['a new threshold', [{ ...scare, above: 0.07 }, quiet], []],
    ['a new name', [{ ...scare, name: 'other' }, quiet], ['us-cv/scare resolved']],
    ['a new figure', [{ ...scare, figure: 'parSpreadBp' }, quiet], ['us-cv/scare resolved']],
    ['a silent rule renamed', [scare, { ...quiet, name: 'other' }], ['us/quiet resolved']],
    ['a new kind', [scare, { kind: 'health', name: 'quiet' }], ['us/quiet resolved']],
    ['no rules', [], ['us-cv/scare resolved', 'us/quiet resolved']],
  ])('with %s resolves the same alerts at once, by reload or restart', (_, rules, expected) => {
    expect(said(restarted(bothFiring(), rules).goLive())).toEqual(expected);
    const alerts = bothFiring();
    const resolved = alerts.setRules(rulesOf(rules));
    expect(said(resolved)).toEqual(expected);
    for (const one of resolved) expect(alertSchema.parse(one).time > one.since).toBe(true);
    expect(alerts.firing()).toHaveLength(2 - expected.length);
  });

  it.each([
    [['renamed'], ['us-cv/scare resolved']],
    [[], ['us-cv/scare resolved', 'us/quiet resolved']],
  ])('that leaves the monitors %j resolves %j', (monitors, expected) => {
    const resolved = restarted(bothFiring(), [scare, quiet], monitors).goLive();
    expect(said(resolved)).toEqual(expected);
    expect(resolved[0].message).toMatch(/monitor was renamed or removed/);
  });
});

describe('an acknowledgement', () => {
  it('outlives a restart, and ends with its alert', () => {
    const first = live();
    const [fired] = first.evaluate(readingAt(START, 0.1));
    expect(first.act(acknowledge(fired))).toEqual([{ type: 'action', data: acknowledge(fired) }]);
    const second = restarted(first, [scare]);
    second.goLive();
    second.evaluate(readingAt(START + 1, 0.3));
    expect(alertBoardSchema.parse(second.board()).firing).toMatchObject([
      { alert: { value: 0.1 }, valueNow: 0.3, acknowledgement: { note: '<b>mine</b>' } },
    ]);

    second.evaluate(readingAt(START + 2, 0));
    second.evaluate(readingAt(START + 3, 0.1));
    expect(second.act(acknowledge(fired))).toEqual([]);
    expect(second.board().firing[0].acknowledgement).toBeUndefined();
  });
});

describe('a silence', () => {
  it('holds back an alert that comes and goes within it', () => {
    const alerts = live();
    alerts.act(silence(START + HOUR));
    const told = [0.1, 0].flatMap((value, i) => alerts.evaluate(readingAt(START + i, value)));
    expect(said(told)).toEqual(['us-cv/scare firing silenced', 'us-cv/scare resolved silenced']);
    expect(alerts.clock(START + HOUR)).toEqual([]);
  });

  it('lets through the resolution of an alert that people were sent', () => {
    const alerts = live();
    alerts.evaluate(readingAt(START, 0.1));
    alerts.act(silence(START + HOUR));
    expect(said(alerts.evaluate(readingAt(START + 1, 0)))).toEqual(['us-cv/scare resolved']);
  });

  it('outlives a restart, and gives up what still fires when it ends', () => {
    const first = live();
    first.act(silence(START + HOUR));
    first.evaluate(readingAt(START, 0.1));
    const second = restarted(first, [scare]);
    expect(second.goLive()).toEqual([]);
    expect(second.wantsClock(START + HOUR - 1)).toBe(false);
    expect(second.wantsClock(START + HOUR)).toBe(true);
    expect(said(second.clock(START + HOUR))).toEqual(['us-cv/scare firing']);
    expect(second.board().silences).toEqual([]);
  });

  it('can be lifted early', () => {
    const alerts = live();
    alerts.act(silence(START + HOUR));
    alerts.evaluate(readingAt(START, 0.1));
    const [action, released] = alerts.act({ ...about, action: 'unsilence' });
    expect([action.type, ...said([released.data])]).toEqual(['action', 'us-cv/scare firing']);
    expect(alerts.act({ ...about, action: 'unsilence' })).toEqual([]);
  });
});

it('is untouched by a damaged state', () => {
  const alerts = live();
  alerts.evaluate(readingAt(START, 0.1));
  const saved = alerts.save();
  for (const damage of [{ told: [{}] }, { rules: { version: 2 } }]) {
    expect(() => alerts.restore({ ...live().save(), ...damage })).toThrow(InputError);
  }
  expect(alerts.save()).toEqual(saved);
});

it('pairs every alert, and says the same when restarted before every input', () => {
  const ruleSets = [[scare, quiet], [{ ...scare, name: 'other' }], [quiet], [scare]];
  let pages = 0;
  const property = fc.property(
    fc.array(fc.tuple(fc.nat(6), fc.nat(11)), { minLength: 30, maxLength: 50 }),
    (inputs) => {
      let [rules, time] = [ruleSets[0], START];
      const unbroken = live(rules);
      const paged = new Set<string>();
      for (const [kind, size] of inputs) {
        const again = restarted(unbroken, rules);
        expect(again.goLive()).toEqual([]);
        const reading = readingAt((time += size * MINUTE), size / 100);
        if (kind === 6) rules = ruleSets[size % 4];
        const [outputs, repeated] = [unbroken, again].map((alerts) => {
          if (kind < 2) return alerts.evaluate(reading);
          if (kind < 4) return alerts.clock(time);
          if (kind === 6) return alerts.setRules(rulesOf(rules));
          const lift = { ...about, action: 'unsilence' } as const;
          const entries = alerts.act(kind === 4 ? silence(time + 9 * MINUTE) : lift);
          return entries.flatMap(({ type, data }) => (type === 'alert' ? [data] : []));
        });
        expect(repeated).toEqual(outputs);
        for (const { id, state } of outputs.filter(({ silenced }) => !silenced)) {
          expect(paged.delete(id)).toBe(state === 'resolved');
          if (state === 'firing') pages += Number(Boolean(paged.add(id)));
        }
      }
      const last = unbroken.setRules([]).filter(({ silenced }) => !silenced);
      expect(new Set(last.map(({ id }) => id))).toEqual(paged);
    },
  );
  fc.assert(property, { seed: 16, numRuns: 20 });
  expect(pages).toBeGreaterThan(40);
});
