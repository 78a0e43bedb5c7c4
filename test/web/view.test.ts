import { expect, test } from 'vitest';
import { monitorsOf, rangeOf, tipsName, viewOf } from '../../src/web/data/view.js';
import { reading } from '../http/samples.js';

const deflation = ({ horizons }) => horizons[0].deflation;
const model = (changes) => reading(changes).data;
const unwell = (status) => model({ deflation: 0.9, health: { status, reasons: [] } });

test('the range leaves out models that are unwell, far behind or without the figure', () => {
  const readings = [
    model({ deflation: 0.4 }),
    model({ deflation: 0, time: '2008-11-19T22:00:00.000Z' }),
    model({ deflation: 0.8, time: '2008-10-01T21:00:00.000Z' }),
    model({ horizons: [{ years: 1, below: [] }] }),
    unwell('degraded'),
    unwell('warming'),
  ];
  expect(rangeOf(readings, deflation)).toEqual({ low: 0, high: 0.4, models: 2 });
  expect(rangeOf([unwell('degraded')], deflation)).toBeUndefined();
});

const focusOf = (readings, chosen, status) =>
  viewOf(readings, { monitors: monitorsOf(status, readings) }, chosen);

test('a bookmark of a monitor or horizon that is gone shows the first', () => {
  const readings = [model({}), model({ monitor: 'us-sv', horizons: [{ years: 2 }, { years: 5 }] })];
  expect(focusOf(readings, { monitor: 'us-sv', years: '5' })).toMatchObject({
    focus: readings[1],
    years: 5,
  });
  expect(focusOf(readings, { monitor: 'gone', years: '5' })).toMatchObject({
    focus: readings[0],
    years: 1,
  });
});

test('the joint model leads, and without it the first in the configuration, whichever ticks first', () => {
  const [cv, sv, joint] = [
    model({}),
    model({ monitor: 'us-sv' }),
    model({ monitor: 'z', model: 'joint/us-2026' }),
  ];
  const status = { monitors: [sv, cv, joint] };
  expect(focusOf([cv, sv, joint], {}, status).readings).toEqual([joint, sv, cv]);
  expect(focusOf([cv, sv], {}, status).readings).toEqual([sv, cv]);
});

test('two TIPS that mature in one month are told apart', () => {
  const bonds = Object.entries({ A: '2027-01-15', B: '2027-01-15', C: '2027-04-15' }).map(
    ([cusip, maturity]) => ({ cusip, maturity }),
  );
  expect(['A', 'B', 'C', 'D'].map((cusip) => tipsName(cusip, { bonds }))).toEqual([
    'Jan 2027 TIPS A',
    'Jan 2027 TIPS B',
    'Apr 2027 TIPS',
    'D',
  ]);
});
