import { formatDay } from '../../src/market/dates.js';
import { day, feed, markets, watchOf } from './monitors.js';
import { CPI, DERIVATIVES, YIELDS } from './quotes.js';

/** One parameter set of each family. */
export const FAMILIES = [
  'afns-cv/clr-2010',
  'afns-sv/clr-2009',
  'swap-heston/fll-us-2015',
  'fisher-garch/begin-us-2015',
  'joint/us-2026',
];

/** A made-up TIPS whose floor is near the money, so that a wrong CPI or state shows in it. */
export const TIPS = {
  kind: 'tips',
  cusip: '000000NEW',
  datedDate: day('2008-04-15'),
  maturity: day('2013-04-15'),
  baseCpi: 218,
  coupon: 0.01,
};

export const EVERY_QUOTE = { ...YIELDS, ...DERIVATIVES, 'bond-price:000000NEW': 97.7 };

/** A watch that knows the bond, holds some of it, and has the CPI up to March 2008. */
export const deskWatch = (models, options = {}) =>
  watchOf(models, {
    settings: { horizons: [1, 5], density: [], explain: true },
    ...options,
    reference: {
      bonds: [TIPS],
      cpi: CPI.slice(0, 39),
      positions: [{ cusip: TIPS.cusip, face: 1e8 }],
      ...options.reference,
    },
  });

/** US trading days from a date on, as text. */
export function tradingDates(from, count, every = 1) {
  const us = markets.get('us');
  const dates = [];
  for (let next = day(from); dates.length < count; next += every) {
    dates.push(formatDay((next = us.tradingDayFrom(next))));
  }
  return dates;
}

export const closeRecord = (date) => ({ market: 'us', close: date });

/** A watch's state as it comes back from a checkpoint. */
export const throughJson = (watch) => JSON.parse(JSON.stringify(watch.save()));

/** Feeds records and ends the replay, with a restart from a checkpoint before one of them. */
export function feedWithRestart(make, records, restartAt) {
  const [first, second] = [make(), make()];
  const before = feed(first, records.slice(0, restartAt), { end: false });
  second.restore(throughJson(first));
  const after = feed(second, records.slice(restartAt));
  return {
    finals: [...before.finals, ...after.finals],
    rejections: [...before.rejections, ...after.rejections],
  };
}

/** What a risk system ends up with: each step's last revision, without its place in the stream. */
export function booked(finals) {
  const last = new Map(finals.map((final) => [`${final.monitor} ${final.step}`, final]));
  return [...last.keys()]
    .sort()
    .map((key) => ({ ...last.get(key), sequence: undefined, revision: undefined }));
}
