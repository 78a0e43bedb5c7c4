import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { CpiHistory } from '../../../src/market/cpi-history.js';
import { formatDay, formatMonth } from '../../../src/market/dates.js';
import { parseInstrument } from '../../../src/market/instrument.js';
import { createModel } from '../../../src/models/families.js';
import { marketDataOf } from '../../../src/monitor/market-data.js';
import { evaluate } from '../../../src/numerics/affine.js';
import { normalCdf } from '../../../src/numerics/normal.js';
import { Random } from '../../../src/numerics/random.js';
import { logDiscount, logForwardGrowth, momentsAt } from '../../../src/pricing/horizon.js';
import { VolatilitySmile } from '../../../src/pricing/volatility-smile.js';
import { day, markets } from '../../support/monitors.js';

// States follow each paper's own equations, stepped by Euler's method, and not our transitions.

const FIRST_WEDNESDAY = day('1990-01-03');
const STRIKES_PCT = [2, 4];
const DT = 1 / 365.25;
const us = markets.get('us');
const forwardMarket = Object.assign(Object.create(us), {
  terms: { ...us.terms, premiums: 'forward' },
});
const yearsOf = (tenor) => parseInstrument(`nominal-zero:${tenor}`).years;

export const setWith = (id, parameters, errors) => {
  const set = loadParameterSet(id);
  return { ...set, parameters: { ...set.parameters, ...parameters }, errors };
};

const afnsErrors = {
  nominalBp: { '6m': 6, '2y': 4, '5y': 3, '10y': 5 },
  realBp: { '5y': 7, '10y': 4 },
};

export const TRUE_CV = setWith(
  'afns-cv/clr-2009',
  {
    KP: [
      [0.8, 0, 0, 0],
      [0, 1, -0.8, 0],
      [0, 0, 1.2, 0],
      [-1.5, 0, 0, 2],
    ],
  },
  afnsErrors,
);

export const TRUE_SV = setWith(
  'afns-sv/clr-2009',
  {
    KP: [
      [1.5, 0, 0, -0.8],
      [0, 1, -0.8, 0],
      [0, 0, 1.2, 0],
      [0, 0, 0, 0.9],
    ],
    thetaP: [0.055, -0.015, -0.01, 0.04],
    sigma: [0.045, 0.011, 0.028, 0.045],
    thetaQ: [20_000, 18_000],
    shift: [0.01, 0.03],
  },
  afnsErrors,
);

export const TRUE_HESTON = setWith(
  'swap-heston/fll-us-2015',
  {
    kappa: 1.2,
    delta: 0.0008,
    psi: 2,
    sigma: 0.02,
    beta: 0.05,
    alpha: 0.0015,
    theta: 0.0001,
    phi: 0.3,
  },
  {
    swapBp: { '1y': 8, '2y': 3, '5y': 4, '10y': 3, '30y': 5 },
    volatilityBp: { '1y': 3, '3y': 4, '10y': 8 },
  },
);

export const TRUE_GARCH = setWith(
  'fisher-garch/begin-us-2015',
  { kappa: 0.985, beta: 0.97, sigma: 5e-5, gamma: 5e-5, a: 6e-8, b: 0.9, c: 150 },
  { zetaB: 0.002, zetaF: 0.001 },
);

function weeksOf(count, quotesOfWeek, data = marketDataOf(forwardMarket, { bonds: [], cpi: [] })) {
  const steps = Array.from({ length: count }, (_, week) => {
    const step = FIRST_WEDNESDAY + 7 * week;
    const quotes = quotesOfWeek(step).map(([name, value]) => ({
      instrument: parseInstrument(name),
      value,
      time: 0,
      place: 'simulated',
    }));
    return { step, asOf: step, quotes };
  });
  return { data, steps };
}

/** The forward premium in basis points of a floor, by Black's formula. */
function floorBp(logForward, strikePct, years, deviation) {
  const strike = (1 + strikePct / 100) ** years;
  const d = (Math.log(strike) - logForward) / deviation + deviation / 2;
  return 1e4 * (strike * normalCdf(d) - Math.exp(logForward) * normalCdf(d - deviation));
}

export function simulateAfns(set, weeks, seed) {
  const random = new Random(seed);
  const { KP, thetaP, sigma } = set.parameters;
  const model = createModel(set);
  const quoted = ['nominal', 'real'].flatMap((curve) =>
    Object.entries(set.errors[`${curve}Bp`]).map(([tenor, bp]) => {
      const years = yearsOf(tenor);
      return { name: `${curve}-zero:${tenor}`, years, bp, form: logDiscount(model, curve, years) };
    }),
  );
  const isRoot = (i) => set.family === 'afns-sv' && (i === 0 || i === 3);
  let x = thetaP;
  return weeksOf(weeks, () => {
    for (let days = 0; days < 7; days++) {
      const now = x;
      x = now.map((value, i) => {
        const drift = KP[i].reduce((total, k, j) => total + k * (thetaP[j] - now[j]), 0);
        const variance = isRoot(i) ? Math.max(0, value) : 1;
        return value + drift * DT + sigma[i] * Math.sqrt(variance * DT) * random.normal();
      });
    }
    return quoted.map(({ name, years, bp, form }) => [
      name,
      (-100 * evaluate(form, x)) / years + (bp / 100) * random.normal(),
    ]);
  });
}

export function simulateHeston(set, weeks, seed) {
  const random = new Random(seed);
  const p = set.parameters;
  const model = createModel(set);
  const swaps = Object.entries(set.errors.swapBp).map(([tenor, bp]) => {
    const years = yearsOf(tenor);
    return { tenor, years, bp, form: logForwardGrowth(model, years) };
  });
  // The option at three years needs the swaps' own interpolation for its forward.
  const options = Object.entries(set.errors.volatilityBp).map(([tenor, bp]) => {
    const years = yearsOf(tenor);
    return { tenor, years, bp, form: momentsAt(model, 'priced', years).variance };
  });
  let [X, Y, V] = [p.mu / p.xi, p.mu / p.xi, p.delta / p.psi];
  return weeksOf(weeks, () => {
    for (let days = 0; days < 7; days++) {
      X += p.kappa * (Y - X) * DT + p.eta * Math.sqrt(DT) * random.normal();
      Y += (p.mu - p.xi * Y) * DT + p.s * Math.sqrt(DT) * random.normal();
      V += (p.delta - p.psi * V) * DT + p.sigma * Math.sqrt(Math.max(0, V) * DT) * random.normal();
    }
    const rates = new Map(
      swaps.map(({ years, bp, form }) => [
        years,
        evaluate(form, [X, Y, V]) / years + 1e-4 * bp * random.normal(),
      ]),
    );
    const floors = options.map(({ tenor, years, bp, form }) => {
      const rate = rates.get(years) ?? (2 * rates.get(2) + rates.get(5)) / 3;
      const deviation = Math.sqrt(evaluate(form, [X, Y, V])) + 1e-4 * bp * random.normal();
      const strikePct = Math.round(100 * rate);
      return [
        `inflation-floor:${tenor}:${strikePct}`,
        floorBp(rate * years, strikePct, years, deviation),
      ];
    });
    const quotes = swaps.map(({ tenor, years }) => [
      `inflation-swap:${tenor}`,
      100 * Math.expm1(rates.get(years)),
    ]);
    return [...quotes, ...floors];
  });
}

/** Bégin's index moves every week, which no monthly CPI can show. */
class WeeklyIndex extends CpiHistory {
  levels = new Map();
  missingMonths = () => [];
  reference = (date) => this.levels.get(date);
}

export function simulateGarch(set, weeks, seed) {
  const random = new Random(seed);
  const p = set.parameters;
  const { zetaB, zetaF, volatility } = set.errors;
  const model = createModel(set);
  const cpi = new WeeklyIndex('other');
  const data = { ...marketDataOf(forwardMarket, { bonds: [], cpi: [] }), cpi };
  const tenors = [1, 3, 10].map((years) => ({
    years,
    bond: logDiscount(model, 'nominal', years),
    swap: logForwardGrowth(model, years),
    smile: volatility && years < 10 && new VolatilitySmile(model, years).across(STRIKES_PCT),
  }));
  let [R, mu, h, index] = [p.theta, p.nu, p.w, 100];
  const week = (step) => {
    const [first, second, shock] = [random.normal(), random.normal(), random.normal()];
    R = p.theta + p.kappa * (R - p.theta) + p.sigma * first;
    mu =
      p.nu + p.beta * (mu - p.nu) + p.gamma * (p.rho * first + Math.sqrt(1 - p.rho ** 2) * second);
    index *= Math.exp(mu - h / 2 + Math.sqrt(h) * shock);
    h = p.w + p.b * (h - p.w) + p.a * (shock * shock - 1 - 2 * p.c * Math.sqrt(h) * shock);
    cpi.levels.set(step, index);
    const x = [R, mu, h];
    return tenors.flatMap(({ years, bond, swap, smile }) => {
      const logForward = evaluate(swap, x) + zetaF * random.normal();
      const floors = (smile ? STRIKES_PCT : []).map((pct) => {
        const { deltaIV, deltaT, deltaK } = volatility;
        const error = deltaIV * Math.exp((deltaT * years + (deltaK * pct) / 100) / 2);
        const deviation = smile(pct)(x) * Math.sqrt(years) * (1 + error * random.normal());
        return [`inflation-floor:${years}y:${pct}`, floorBp(logForward, pct, years, deviation)];
      });
      return [
        [`nominal-zero:${years}y`, (-100 * (evaluate(bond, x) + zetaB * random.normal())) / years],
        [`inflation-swap:${years}y`, 100 * Math.expm1(logForward / years)],
        ...floors,
      ];
    });
  };
  return weeksOf(weeks, week, data);
}

/** A sample with the same quotes at every step, as a table. */
export function csvOf({ steps }) {
  const header = ['date', ...steps[0].quotes.map(({ instrument }) => instrument.id)];
  const rows = steps.map(({ step, quotes }) => [
    formatDay(step),
    ...quotes.map(({ value }) => value.toFixed(4)),
  ]);
  return [header, ...rows].map((row) => `${row.join(',')}\n`).join('');
}

/** Every estimated number a fifth away, up and down in turn. Persistences move by their distance from 1. */
export function displaced(set) {
  let count = 0;
  const factor = () => (count++ % 2 === 0 ? 1.2 : 0.8);
  const moved = (item, key) => {
    if (['kappaQ', 'shift'].includes(key)) return item;
    if (set.family === 'fisher-garch' && ['kappa', 'beta', 'b'].includes(key))
      return 1 - (1 - item) * factor();
    if (typeof item === 'number') return item === 0 ? 0 : item * factor();
    if (Array.isArray(item)) return item.map((inner) => moved(inner));
    return Object.fromEntries(
      Object.entries(item).map(([name, inner]) => [name, moved(inner, name)]),
    );
  };
  return { ...set, parameters: moved(set.parameters), errors: moved(set.errors) };
}

/** A monthly index from 1970 to 2005, whose inflation wanders round 2.4% a year. */
export function simulateCpi(seed) {
  const random = new Random(seed);
  let [value, rate] = [100, 0.002];
  return Array.from({ length: 12 * 36 }, (_, i) => {
    rate += 0.1 * (0.002 - rate) + 0.0004 * random.normal();
    value *= Math.exp(rate + 0.002 * random.normal());
    return { month: 12 * 1970 + i, value: Number(value.toFixed(3)) };
  });
}

export const cpiCsvOf = (months) =>
  `month,index\n${months.map(({ month, value }) => `${formatMonth(month)},${value}\n`).join('')}`;
