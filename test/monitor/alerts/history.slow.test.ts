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
