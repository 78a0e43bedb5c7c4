import { describe, expect, it } from 'vitest';
import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { backtest } from '../../../src/analysis/backtest/backtest.js';
import { Survey } from '../../../src/analysis/survey.js';
import { withPrintedCpi } from '../../../src/analysis/calibration/printed-cpi-terms.js';
import { between, weekly } from '../../../src/analysis/calibration/sample.js';
import { readSamples } from '../../../src/cli/sample-files.js';
import { assumedRelease } from '../../../src/market/cpi-history.js';
import { firstDayOf, formatDay } from '../../../src/market/dates.js';
import { createModel } from '../../../src/models/families.js';
import { marketDataOf } from '../../../src/monitor/market-data.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { day, feed, markets, tick, watchOf } from '../../support/monitors.js';
import { simulateAfns, simulateCpi, TRUE_CV } from '../calibration/simulated.js';

const { steps } = simulateAfns(TRUE_CV, 52 * 7, 4);
const cpi = simulateCpi(4);

/** The backtest of 1995 and 1996, with everything that came out after a day made different. */
function run(changedAfter = Infinity) {
  const moved = (quote) => ({ ...quote, value: quote.value + 0.3 });
  const sample = {
    steps: steps.map((one) =>
      one.step > changedAfter ? { ...one, quotes: one.quotes.map(moved) } : one,
    ),
    data: marketDataOf(markets.get('us'), {
      bonds: [],
      cpi: cpi.map((one) =>
        assumedRelease(one.month) > changedAfter ? { ...one, value: 1.03 * one.value } : one,
      ),
    }),
  };
  const points = Array.from({ length: 60 }, (_, i) => {
    const month = 12 * 1983 + 3 * i;
    const isLater = firstDayOf(month + 1) + 14 > changedAfter;
    return { day: firstDayOf(month), value: 2 + Math.sin(i) + (isLater ? 1 : 0) };
  });
  const survey = new Survey({ name: 'made up', period: 'quarter', points });
  return { sample, ...backtest([{ name: 'cv', start: TRUE_CV, sample }], { survey }) };
}

const forecastsOf = ({ weeks }, wanted) =>
  weeks
    .filter((week) => wanted(week.day))
    .map(({ centre, low, high, deflation }) => [centre, low, high, deflation]);

describe('backtest', () => {
  const original = run();

  it.each(['1995-01-10', '1995-08-14', '1996-02-09'])(
    'changes no forecast up to %s when later yields, CPI and surveys change',
    (date) => {
      const { tracks } = run(day(date));
      expect(tracks).toHaveLength(17);
      tracks.forEach((track, i) => {
        const [early, late] = [(at) => at <= day(date), (at) => at > day(date)];
        expect(forecastsOf(track, early)).not.toEqual([]);
        expect(forecastsOf(track, early)).toEqual(forecastsOf(original.tracks[i], early));
        expect(forecastsOf(track, late)).not.toEqual(forecastsOf(original.tracks[i], late));
      });
    },
  );

  it('scores against the reference CPI of a year later', () => {
    // 1 March takes December's index; 29 February is 28/29 of the way from November's to December's.
    const index = (year, month) => cpi.find((one) => one.month === 12 * year + month - 1).value;
    const later = (index(1995, 11) + 28 * index(1995, 12)) / 29;
    const { outcome } = original.outcomes.find((one) => one.day === day('1995-03-01'));
    expect(outcome).toBeCloseTo(Math.log(later / index(1994, 12)), 6);
  });

  it('scores the very forecast that a monitor gives with a set calibrated at the time', () => {
    const { sample, runs, tracks } = original;
    const set = withPrintedCpi(
      runs[0].fits[0].calibration.set,
      between(sample, -Infinity, day('1994-12-31')),
      expect.unreachable,
    );
    const records = between(sample, -Infinity, day('1995-06-21')).steps.map(({ step, quotes }) =>
      quotes.map(({ instrument, value }) => tick(formatDay(step), instrument.id, value)),
    );
    const [live] = feed(watchOf(createModel(set), { reference: { cpi } }), records).finals.at(
      -1,
    ).horizons;
    const scored = (kind) =>
      tracks
        .find((track) => track.kind === kind)
        .weeks.find((week) => week.day === day('1995-06-21'));
    expect(live.deflation).toBeCloseTo(scored('model').deflation, 9);
    expect(live.printedCpi.deflation).toBeCloseTo(scored('printed-cpi').deflation, 9);
    expect(live.printedCpi.lowPct).toBeCloseTo(100 * Math.expm1(scored('printed-cpi').low), 4);
  });
});

describeWithHistory('backtest on real history', () => {
  it('finds the model too sure of 2008 to 2010, and the printed forecast better than the naive ones', async () => {
    const start = loadParameterSet('afns-cv/clr-2009');
    const flags = { cpi: historyFile('us/cpi_u_nsa.csv') };
    const [history] = await readSamples(
      [historyFile('us/zero_yields.csv.gz')],
      [createModel(start)],
      flags,
    );
    const sample = weekly(between(history, day('2003-01-01'), day('2010-12-31')));
    const { tracks } = backtest([{ name: 'cv', start, sample }]);
    const [own, printed, ...naive] = tracks
      .filter(({ kind }) => kind !== 'variant')
      .map(({ scores }) => scores);
    expect(own.forecasts).toBe(157);
    expect(own.coverage).toBeLessThan(0.4);
    expect(naive).toHaveLength(2);
    expect(printed.crpsPct).toBeLessThan(
      Math.min(...[own, ...naive].map(({ crpsPct }) => crpsPct)),
    );
  });
});
