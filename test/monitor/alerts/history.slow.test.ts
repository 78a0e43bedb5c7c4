import { expect, it } from 'vitest';
import { formatDay } from '../../../src/market/dates.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { replayFiles } from '../../support/monitors.js';
import { engineOf } from './readings.js';

describeWithHistory('the default rules on the daily closes from 1999', () => {
  it('raise eleven deflation scares', async () => {
    const { finals } = await replayFiles(
      [historyFile('us/zero_yields.csv.gz')],
      'afns-cv/clr-2010',
      {
        wanted: (step) => formatDay(step) >= '1999',
      },
    );
    const engine = engineOf({ kind: 'defaults' });
    const scares = finals
      .flatMap((reading) => engine.evaluate(reading))
      .filter(({ rule }) => rule === 'deflation-scare');
    const steps = (state: string) =>
      scares.filter((alert) => alert.state === state).map(({ step }) => step);
    const [fired, cleared] = [steps('firing'), steps('resolved')];

    expect([fired.length, cleared.length]).toEqual([11, 11]);
    expect(fired.slice(0, 5)).toEqual(Array(5).fill(expect.stringMatching(/^200[23]/)));
    expect([fired[5], cleared[5]]).toEqual(['2008-10-07', '2008-12-23']);
    expect(cleared[10]).toBe('2010-04-28');
  });
});

describeWithHistory("the joint model's default rules on par yields and the CPI from 2003", () => {
  it('ring in the crises of 2008 and 2020, and seldom otherwise', async () => {
    const files = ['us/par_yields.csv.gz', 'us/cpi_u_nsa.csv'].map(historyFile);
    const { finals } = await replayFiles(files, 'joint/us-2026', {
      settings: { horizons: [1, 5] },
      wanted: (step) => formatDay(step) >= '2003',
    });
    const engine = engineOf({ kind: 'defaults' });
    const fired = finals
      .flatMap((one) => engine.evaluate(one))
      .filter(({ state }) => state === 'firing');
    expect(finals.at(-1).step > '2026').toBe(true);

    for (const [name, in2008, in2020] of [
      ['deflation-scare', '2008-10-10', '2020-03-20'],
      ['deflation-critical', '2008-10-31', '2020-04-30'],
      ['deflation-spike', '2008-10-10', '2020-03-20'],
      ['breakeven-fall', '2008-10-10', '2020-03-20'],
    ]) {
      const days = fired.filter(({ rule }) => rule === name).map(({ step }) => step);
      const firstFrom = (day: string) => days.find((step) => step >= day) ?? 'never';
      const said = `${name}: ${days.join(' ')}`;
      expect(firstFrom('2008-09') <= in2008 && firstFrom('2020-02') <= in2020, said).toBe(true);
      expect(days.length, said).toBeLessThanOrEqual(10);
    }
  });
});
