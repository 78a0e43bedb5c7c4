import { from, lastValueFrom, toArray } from 'rxjs';
import { expect, it, vi } from 'vitest';
import * as library from '../../src/index.js';
import { snapshot, tick } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { YIELDS } from '../support/quotes.js';

const { createMonitor, monitorTicks, priceFloor } = library;
const options = {
  model: 'afns-sv/clr-2009',
  horizons: [1],
  bonds: [
    {
      cusip: '000000NEW',
      datedDate: '2008-04-15',
      maturity: '2013-04-15',
      coupon: 0.01,
      baseCpi: 200,
    },
  ],
  cpi: { '2008-03': 210, '2008-04': 213 },
};
const records = [
  snapshot('2008-06-02', YIELDS),
  tick('2008-06-03', 'real-zero:5y', NaN),
  JSON.stringify(snapshot('2008-06-03', YIELDS)),
];

it('exports three functions', () => {
  expect(Object.keys(library).sort()).toEqual(['createMonitor', 'monitorTicks', 'priceFloor']);
});

it('makes a monitor that answers each record, and the operator gives the same on every subscription', async () => {
  const monitor = createMonitor(options);
  const outputs = [...records.flatMap((record) => monitor.push(record)), ...monitor.end()];
  expect(outputs).toMatchObject([
    { type: 'reading', data: { final: false, bonds: [{ indexRatio: 1.0505 }] } },
    { type: 'rejected', data: { place: 'record 2' } },
    { type: 'reading', data: { final: true, step: '2008-06-02' } },
    { type: 'reading', data: { final: false } },
    { type: 'reading', data: { final: true, step: '2008-06-03' } },
  ]);
  const all = from(records).pipe(monitorTicks(options), toArray());
  expect([await lastValueFrom(all), await lastValueFrom(all)]).toEqual([outputs, outputs]);
});

it('prices a floor as the separate implementation does', () => {
  const state = [0.0435861878, -0.0270566462, -0.079668764, 0.0413716662];
  const price = priceFloor({
    model: 'afns-sv/clr-2009',
    state,
    years: 1606 / 365.25,
    indexRatio: 1.03557,
  });
  expectNear(price.floorValue, 5.213437, 1e-6);
  expectNear(price.floorProbability, 0.401959571, 1e-7);
  const forward = priceFloor({
    model: 'swap-heston/fll-us-2015',
    state: [0.02, 0.028, 0],
    years: 5,
  });
  expect(forward.floorValue).toBeUndefined();
  expectNear(forward.floorForward, 0.0013548297544, 1e-8);
});

it.each([
  [{ market: 'euro' }, /"market"/],
  [{ gateBp: 1 }, /"gateBp"/],
  [{ model: undefined }, /model: /],
  [{ bonds: [{ ...options.bonds[0], cupon: 0.01 }] }, /bonds\[0\]: .*"cupon"/],
  [{ bonds: [{ ...options.bonds[0], datedDate: '2018-04-15' }] }, /mature after its dated date/],
])('refuses the options %j', (fault, message) => {
  expect(() => createMonitor({ ...options, ...fault })).toThrow(message);
});

it('does not pass over a slip of units in the terms of a floor', () => {
  const terms = { model: 'fisher-garch/begin-us-2015', state: [0, 0.01, 1e-6], years: 5 };
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  priceFloor(terms);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/52% a year.*per week/)]]);
  warn.mockRestore();
  expect(() => priceFloor({ ...terms, indexRatio: 103.5 })).toThrow(/indexRatio: .* ratio/);
});

it('names what is wrong with its arguments', () => {
  expect(() => createMonitor({ ...options, horizons: [-1] })).toThrow(/horizons\[0\]/);
  expect(() =>
    createMonitor({ ...options, bonds: [{ ...options.bonds[0], coupon: 1.25 }] }),
  ).toThrow(/bonds\[0\]\.coupon: .* fraction/);
  expect(() => priceFloor({ model: options.model, state: [0.05], years: 5 })).toThrow(/real level/);
});
