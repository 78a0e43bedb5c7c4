import { settlementOf } from '../../src/market/bond-calendar.js';
import { cashFlowsAfter } from '../../src/market/cash-flows.js';
import { formatDay, MS_PER_DAY, yearsBetween } from '../../src/market/dates.js';
import { PAR } from '../../src/market/units.js';
import { monitorSettingsSchema } from '../../src/monitor/settings.js';
import { marketDataOf } from '../../src/monitor/market-data.js';
import { StepFilter } from '../../src/monitor/step-filter.js';
import { evaluate } from '../../src/numerics/affine.js';
import { Random } from '../../src/numerics/random.js';
import { logDiscount, logForwardGrowth, momentsAt } from '../../src/pricing/horizon.js';
import { streetYield, TradedBond } from '../../src/pricing/traded-bond.js';
import { JOINT_MODEL } from '../../src/service/default-monitors.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { tickPath } from '../support/tick-path.js';
import { loadHistory, US } from '../support/history.js';
import { startPython } from '../support/python.js';
import { agree, heading, table, verdict } from '../support/report.js';
import { cpuSeconds, fastest } from '../support/timing.js';

const ROUNDS = 8;
const TICKS_A_ROUND = 500;
const SESSION_MS = 6 * 3_600_000;
/** A tick moves a price by about a tenth of a basis point of yield, per 100 and year. */
const TICK_SIZE = 0.001;

const { closes, reference, periods, source } = await loadHistory();
const [period] = periods;
const { day, quotes } = closes.find((close) => close.day >= period.from) ?? closes[0];
const settlement = settlementOf(day);

// The feed's prices are the joint model's own on that day's yields.
const joint = loadModel(JOINT_MODEL);
const { state, bonds: priced } = new StepFilter(joint, marketDataOf(US, reference)).update({
  step: day,
  asOf: day,
  quotes,
});
const bonds = [...(priced.floors?.values() ?? [])].flatMap((floor) => {
  const { bond } = floor;
  const traded = TradedBond.on(priced.on, bond, floor);
  if (!traded) return [];
  const years = yearsBetween(day, bond.maturity);
  return {
    bond,
    years,
    price: PAR * (traded.price(state) - traded.coupons.flows.accrued),
    forward: floor.indexRatio * Math.exp(evaluate(logForwardGrowth(joint, years), state)),
    deviation: Math.sqrt(evaluate(momentsAt(joint, 'discounted', years).variance, state)),
    discount: Math.exp(evaluate(logDiscount(joint, 'nominal', years), state)),
  };
});
heading(
  'A tick on a feed of TIPS prices',
  `${bonds.length} TIPS of ${formatDay(day)}, from ${source}. Ours is from JSON in to JSON out: the filter, the horizons, ` +
    "and each bond's floor, probabilities, delta, vega and yields. QuantLib is handed each floor's forward and volatility.",
);

function feedFor(model: string): () => number {
  const take = tickPath(
    [monitorSettingsSchema.parse({ name: 'bench', market: 'us', model })],
    reference,
  );
  const random = new Random(1);
  let time = US.closeOf(day) - SESSION_MS;
  const tick = (instrument: string, value: number): object => ({
    time,
    market: 'us',
    instrument,
    value,
  });
  const opening = (): object[] => [
    ...quotes
      .filter(({ instrument }) => instrument.kind === 'nominal-zero')
      .map(({ instrument, value }) => tick(instrument.id, value)),
    ...bonds.map(({ bond, price }) => tick(`bond-price:${bond.cusip}`, price)),
  ];
  // The day before gives the filter a close to start from, as a running monitor has.
  time -= MS_PER_DAY;
  take(JSON.stringify(opening()));
  time += MS_PER_DAY;
  take(JSON.stringify(opening()));
  return () => {
    const ticks = Array.from({ length: TICKS_A_ROUND }, (_, i) => {
      const { bond, price, years } = bonds[i % bonds.length];
      time += 100;
      return JSON.stringify(
        tick(`bond-price:${bond.cusip}`, price + TICK_SIZE * years * random.normal()),
      );
    });
    let readings = 0;
    const seconds = cpuSeconds(() => ticks.forEach((text) => (readings += take(text))));
    if (readings !== TICKS_A_ROUND) throw new Error(`${model} gave ${readings} readings`);
    return seconds / TICKS_A_ROUND;
  };
}

const peer = await startPython('quantlib_tips.py', {
  settlement: formatDay(settlement),
  bonds: bonds.map(({ bond, ...terms }) => ({
    ...terms,
    coupon: bond.coupon,
    datedDate: formatDay(bond.datedDate),
    maturity: formatDay(bond.maturity),
  })),
});
const [setting] = peer.settings;
const models = [JOINT_MODEL, period.cv, period.sv];
const [theirs, ...ours] = await fastest(ROUNDS, [
  async () => (await peer.run(setting)).seconds,
  ...models.map(feedFor),
]);

// In a bond's last half-year the street's yield is simple interest, and QuantLib's is compounded.
const isCompounded = bonds.map(({ bond }) => cashFlowsAfter(bond, 0, settlement).dates.length > 1);
agree(
  'Street yields',
  bonds
    .map(({ bond, price }) => streetYield(bond, price, settlement))
    .filter((_, i) => isCompounded[i]),
  (await peer.run(setting)).states.filter((_, i) => isCompounded[i]),
  1e-7,
);
peer.close();
table(
  ['Engine', 'CPU ms a tick', '× faster than QuantLib'],
  [
    [peer.about, 1e3 * theirs, 1],
    ...models.map((model, i) => [model, 1e3 * ours[i], theirs / ours[i]]),
  ],
);
verdict('joint model, speed over QuantLib', theirs / ours[0], 'at least', 10);
