import { expect, test } from 'vitest';
import { History } from '../../src/http/history.js';
import { packClose, unpackCloses } from '../../src/service/recovery/stored-closes.js';
import { day, feed, snapshot, watchOf } from '../support/monitors.js';
import { CPI, YIELDS } from '../support/quotes.js';

const bond = { kind: 'tips', cusip: 'MADEUP001', baseCpi: 220, coupon: 0.02 };
const reference = {
  cpi: CPI,
  bonds: [{ ...bond, datedDate: day('2008-04-15'), maturity: day('2013-04-15') }],
  positions: [{ cusip: bond.cusip, face: 1e6 }],
};
const { finals } = feed(
  watchOf('afns-cv/clr-2010', { reference, settings: { density: [1], explain: true } }),
  ['2008-11-20', '2008-11-21'].map((date) => snapshot(date, YIELDS)),
);

test('stored closes come back whole and in order, and a damaged one is left out', () => {
  const texts = finals.map((final) => packClose(final)[1]).reverse();
  expect(unpackCloses([texts[0].slice(0, -20), ...texts])).toEqual(finals);
});

test('a restatement takes the slot of its step, and a close a year later does not', () => {
  const [slot] = packClose(finals[0]);
  expect(packClose({ ...finals[0], revision: 1 })[0]).toBe(slot);
  expect(packClose({ ...finals[0], step: '2009-11-21' })[0]).not.toBe(slot);
});

test('a close of version 1 fills the chart, but does not displace a whole one', () => {
  const slim = finals.map(({ schema, monitor, market, model, time, step, epoch, health }) => {
    const stamp = { schema, monitor, market, model, time, step, final: true, epoch, sequence: 1 };
    const horizons = [{ years: 1, deflation: 0.5, below: [] }];
    return JSON.stringify({ ...stamp, state: [], horizons, fit: [], health });
  });
  const history = new History();
  for (const reading of [finals[0], ...unpackCloses(slim)]) history.addReading(reading);
  const { values } = history.answer({ figure: 'deflation', years: 1 }).series[0];
  expect(values).toEqual([expect.closeTo(finals[0].horizons[0].deflation, 6), 0.5]);
});
