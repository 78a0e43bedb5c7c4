import { expect, test } from 'vitest';
import { rangeOf, viewOf } from '../../src/web/view.js';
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

test('a bookmark of a monitor or horizon that is gone shows the first', () => {
  const readings = [model({}), model({ monitor: 'us-sv', horizons: [{ years: 2 }, { years: 5 }] })];
  expect(viewOf(readings, 'us-sv', '5')).toMatchObject({ focus: readings[1], years: 5 });
  expect(viewOf(readings, 'gone', '5')).toMatchObject({ focus: readings[0], years: 1 });
});
