import { describe, expect, it } from 'vitest';
import { loadModel } from '../../../src/sources/parameter-files.js';
import { recordSamples } from '../../../src/analysis/calibration/record-samples.js';
import { filledFrom, filterThrough, weekly } from '../../../src/analysis/calibration/sample.js';
import { formatDay } from '../../../src/market/dates.js';
import { feed, markets, snapshot, tick, watchOf } from '../../support/monitors.js';

const model = loadModel('afns-sv/clr-2009');
const NOMINAL = { 'nominal-zero:2y': 2, 'nominal-zero:10y': 4 };
const BOTH = { ...NOMINAL, 'real-zero:5y': 1.5, 'real-par:10y': 1.8 };

async function cut(records) {
  const inputs = records.map((record, i) => ({
    type: 'record',
    text: JSON.stringify(record),
    place: `line ${i + 1}`,
  }));
  const context = { markets, market: markets.get('us'), reference: { bonds: [], cpi: [] } };
  const { samples, leftOut } = await recordSamples([inputs], [model], context);
  return { ...samples[0], leftOut };
}

describe('a sample', () => {
  it("gives a monitor's final states, through repeated, wild and late ticks", async () => {
    const records = [
      snapshot('2008-03-03', BOTH),
      tick('2008-03-04T14:00:00Z', 'nominal-zero:2y', 2.1),
      tick('2008-03-04T15:00:00Z', 'nominal-zero:2y', 2.05),
      tick('2008-03-04T15:00:00Z', 'nominal-zero:10y', 40.5),
      tick('2008-03-03T15:00:00Z', 'real-zero:5y', 1.4),
      snapshot('2008-03-07', BOTH),
      { market: 'us', close: '2008-03-10' },
      tick('2008-03-10', 'real-zero:5y', 1.4),
      snapshot('2008-03-11', NOMINAL),
    ];
    const sample = await cut(records);
    const states = [];
    filterThrough(model, sample, ({ state }) => states.push(state));
    expect(states).toHaveLength(4);
    // A likelihood takes each close as it was quoted, as a monitor takes dated rows: net of nothing.
    const closes = [
      records[0],
      tick('2008-03-04', 'nominal-zero:2y', 2.05),
      records[5],
      records[8],
    ];
    expect(states).toEqual(feed(watchOf(model), closes).finals.map(({ state }) => state));
    expect(sample.leftOut).toEqual({
      count: 3,
      first:
        'line 5: real-zero:5y at 1.4 belongs to 2008-03-03, whose step is closed; send it with "action": "correct" to restate',
    });
  });

  it("takes each week's last day, Friday or not", async () => {
    const dates = ['2008-03-13', '2008-03-14', '2008-03-17', '2008-03-20', '2008-03-24'];
    const { steps } = weekly(await cut(dates.map((date) => snapshot(date, BOTH))));
    expect(steps.map(({ step }) => formatDay(step))).toEqual([
      '2008-03-14',
      '2008-03-20',
      '2008-03-24',
    ]);
  });

  it('is filled only where a whole curve is missing', async () => {
    const standIns = { 'nominal-par:5y': 3, 'real-par:7y': 1.6 };
    const other = await cut(
      ['2008-03-03', '2008-03-04', '2008-03-05'].map((date) => snapshot(date, standIns)),
    );
    const main = await cut([snapshot('2008-03-03', BOTH), snapshot('2008-03-04', NOMINAL)]);
    const { steps } = filledFrom(main, other.steps);
    expect(steps.map(({ quotes }) => quotes.map(({ instrument }) => instrument.id).sort())).toEqual(
      [Object.keys(BOTH).sort(), [...Object.keys(NOMINAL), 'real-par:7y'].sort()],
    );
  });
});
