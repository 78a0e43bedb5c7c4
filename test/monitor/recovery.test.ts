import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { parseInstrument } from '../../src/market/instrument.js';
import { Market } from '../../src/market/market.js';
import { Estimator } from '../../src/monitor/estimator.js';
import { Measurer } from '../../src/monitor/measurements/measurer.js';
import { marketDataOf } from '../../src/monitor/market-data.js';
import { StepFilter } from '../../src/monitor/step-filter.js';
import { wholeState } from '../../src/analysis/what-if/given-state.js';
import { evaluate } from '../../src/numerics/affine.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { Random } from '../../src/numerics/random.js';
import { discountFactorsOf } from '../../src/pricing/discount-factors.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { momentsAt } from '../../src/pricing/horizon.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { VolatilitySmile } from '../../src/pricing/volatility-smile.js';
import { feed, markets, snapshot, watchOf } from '../support/monitors.js';
import { expectNear, mean, rms } from '../support/near.js';
import { stepperOf } from '../support/simulation.js';

/** The out-of-the-money option at a strike, as a forward premium by Black's formula. */
function blackQuote(years, strikePct, swapPct, deviation) {
  const [K, F] = [strikePct, swapPct].map((pct) => (1 + pct / 100) ** years);
  const d = Math.log(K / F) / deviation + deviation / 2;
  const floor = K * normalCdf(d) - F * normalCdf(d - deviation);
  return K < F
    ? [`inflation-floor:${years}y:${strikePct}`, 1e4 * floor]
    : [`inflation-cap:${years}y:${strikePct}`, 1e4 * (floor + F - K)];
}

/** A market drawn from the model itself: its hidden path, its index, and quotes with its own errors. */
function simulate(id, start, steps, seed) {
  const [model, random] = [loadModel(id), new Random(seed)];
  const step = stepperOf(id, random);
  const tenors = [1, 2, 3, 5, 7, 10, 30];
  const pricer = new Pricer(
    model,
    figureChoicesSchema.parse({ horizons: tenors, below: [], above: [] }),
  );
  const smiles = new Map(tenors.map((years) => [years, new VolatilitySmile(model, years)]));
  const days = model.cadence === 'week' ? 7 : 1;
  const x = [...start];
  // A variance that began at its long-run mean would flatter a filter that learns nothing of it.
  if (model.optionMeasure) {
    for (let k = 0; k < 200; k++) step(x, 0.01);
    x.splice(0, 2, start[0], start[1]);
  }
  let index = 100;
  return Array.from({ length: steps }, (_, k) => {
    index *= Math.exp(step(x, 1 / 365.25));
    const state = [...x];
    const quotes = [];
    for (const { years, nominalZeroPct, realZeroPct, breakevenPct } of pricer.horizons(state)) {
      const noise = (curve, strikePct?) =>
        model.errorOf({ curve, years, strikePct }) * random.normal();
      const swapPct = 100 * Math.expm1(Math.log1p(breakevenPct / 100) + noise('swap'));
      quotes.push(
        [`nominal-zero:${years}y`, nominalZeroPct + 100 * noise('nominal')],
        [`real-zero:${years}y`, realZeroPct + 100 * noise('real')],
        [`inflation-swap:${years}y`, swapPct],
      );
      if (!model.optionMeasure || years > 5) continue;
      const byVariance = model.optionMeasure === 'implied-variance';
      const strikes = (byVariance ? [0] : [-3, -2, -1, 0, 1, 2, 3]).map(
        (away) => (Math.round(10 * breakevenPct) + away) / 10,
      );
      const volatilityAt = smiles.get(years).across(strikes);
      for (const strikePct of strikes) {
        const deviation = byVariance
          ? Math.sqrt(evaluate(momentsAt(model, 'priced', years).variance, state)) + noise('option')
          : volatilityAt(strikePct)(state) * Math.sqrt(years) * (1 + noise('option', strikePct));
        if (deviation > 0) quotes.push(blackQuote(years, strikePct, swapPct, deviation));
      }
    }
    const usable = quotes.filter(([, value]) => Number.isFinite(value));
    return {
      day: k * days,
      state,
      index,
      quotes: usable.map(([name, value]) => ({ instrument: parseInstrument(name), value })),
    };
  });
}

/** For each factor, the filter's misses and its own standard deviations. */
function track(model, path, { options = true, index = true } = {}) {
  const [estimator, measurer] = [
    new Estimator(model),
    new Measurer(model, discountFactorsOf(model), {
      ...markets.get('us').terms,
      premiums: 'forward',
    }),
  ];
  const indexOn = new Map(path.map((step) => [step.day, step.index]));
  const steps = path.map(({ day, state, quotes }) => {
    estimator.predict(day, (date) => (index ? indexOn.get(date) : undefined));
    const seen = quotes.filter(({ instrument }) => options || !('strikePct' in instrument));
    const estimate = estimator.update(measurer.measure(seen, { on: {} })).state;
    estimator.commit(day);
    return state.map((truth, i) => ({
      miss: estimate[i] - truth,
      deviation: estimator.committed.deviation(i),
    }));
  });
  return model.stateNames.map((_, i) => steps.map((step) => step[i]));
}

const rmseOf = (factor) => rms(factor.map(({ miss }) => miss));
const covered = (factor) =>
  mean(factor.map(({ miss, deviation }) => Number(Math.abs(miss) <= 1.96 * deviation)));

describe.each([
  ['afns-cv/clr-2010', [0.06, -0.03, -0.02, 0.034]],
  ['afns-sv/clr-2009', [0.045, -0.01, 0, 0.028]],
  ['swap-heston/fll-us-2015', [0.02, 0.025, 0.0003]],
  ['swap-heston/cgp-euro-2021', [0.02, 0.02, 0.0003]],
  ['fisher-garch/begin-us-2015', [0.00035, 0.00035, 9e-7]],
])('on data drawn from %s', (id, start) => {
  const model = loadModel(id);
  const paths = Array.from({ length: 40 }, (_, seed) => simulate(id, start, 40, seed));
  const pooled = (choices?) => {
    const tracks = paths.map((path) => track(model, path, choices));
    return start.map((_, i) => tracks.flatMap((factors) => factors[i]));
  };
  const factors = pooled();

  it.each(model.stateNames.map((name, i) => [name, i]))(
    'the 95%% band holds the %s, and is not idly wide',
    (_, i) => {
      expect(covered(factors[i])).toBeGreaterThan(0.88);
      expect(rmseOf(factors[i])).toBeGreaterThan(
        0.5 * rms(factors[i].map(({ deviation }) => deviation)),
      );
    },
  );

  if (model.optionMeasure) {
    it('options sharpen the variance', () => {
      for (const index of model.readsIndex ? [true, false] : [true]) {
        const [withOptions, without] = [true, false].map((options) =>
          rmseOf(pooled({ options, index })[2]),
        );
        expect(withOptions).toBeLessThan(without);
      }
    });
  }
  if (model.readsIndex) {
    it('so do surprises in the index', () => {
      expect(rmseOf(factors[2])).toBeLessThan(0.7 * rmseOf(pooled({ index: false })[2]));
    });
  }
});

describe('on data drawn from joint/us-2026', () => {
  const model = loadModel('joint/us-2026');
  const tenors = [1, 2, 5, 7, 10, 20];
  const pricer = new Pricer(
    model,
    figureChoicesSchema.parse({ horizons: tenors, below: [], above: [] }),
  );
  const data = marketDataOf(markets.get('us'), { bonds: [], cpi: [] });
  const steps = Array.from({ length: 40 }, (_, seed) => {
    const random = new Random(seed);
    const step = stepperOf('joint/us-2026', random);
    const filter = new StepFilter(model, data);
    const x = Array.from(model.stationary.x).slice(0, 6);
    for (let k = 0; k < 100; k++) step(x, 0.05);
    return Array.from({ length: 30 }, (_, day) => {
      step(x, 1 / 365.25);
      const state = wholeState(model, [...x, (x[4] + x[5]) / 8, 0, 0]);
      const quotes = pricer.horizons(state).flatMap(({ years, nominalZeroPct, realZeroPct }) =>
        Object.entries({ nominal: nominalZeroPct, real: realZeroPct }).map(([curve, pct]) => ({
          instrument: parseInstrument(`${curve}-zero:${years}y`),
          value: pct + 100 * model.errorOf({ curve, years }) * random.normal(),
        })),
      );
      const filtered = filter.update({ step: day, asOf: day, quotes });
      filter.commit(filtered);
      return x.map((truth, i) => ({
        miss: filtered.state[i] - truth,
        deviation: filter.estimator.committed.deviation(i),
      }));
    });
  }).flat();

  it.each(model.stateNames.slice(0, 6).map((name, i) => [name, i]))(
    'the 95%% band holds the %s, and is not idly wide',
    (_, i) => {
      const factor = steps.map((one) => one[i]);
      expect(covered(factor)).toBeGreaterThan(0.88);
      expect(rmseOf(factor)).toBeGreaterThan(0.5 * rms(factor.map(({ deviation }) => deviation)));
    },
  );
});

describe('swap-heston', () => {
  const market = new Market('us', { ...markets.get('us').terms, premiums: 'forward' });
  const stateFrom = (id, ...days) =>
    feed(
      watchOf(id, { market }),
      days.map((quotes, i) => snapshot(`2015-01-0${5 + i}`, Object.fromEntries(quotes))),
    ).finals.at(-1).state;

  // The papers' closed forms, under Q.
  const { lambda, alpha, beta, theta, phi, eta, s } = {
    lambda: 0.627234,
    alpha: 0.00062,
    beta: 0.002199,
    theta: 1e-6,
    phi: 0.002631,
    eta: 0.012586,
    s: 0.006325,
  };
  const B = (t) => (1 - Math.exp(-lambda * t)) / lambda;
  const C = (t) => (lambda / (lambda - beta)) * ((1 - Math.exp(-beta * t)) / beta - B(t));
  const integral = (f, T) =>
    mean(Array.from({ length: 20_000 }, (_, k) => f(((k + 0.5) * T) / 20_000))) * T;
  const normalVariance = (T) => integral((t) => (eta * B(t)) ** 2 + (s * C(t)) ** 2, T);
  const swapPct = (X, Y, T) =>
    100 * Math.expm1((B(T) * X + C(T) * Y + alpha * integral(C, T) - normalVariance(T) / 2) / T);
  const quotesAt = (X, Y, V) => {
    const meanV = (t) => theta / phi + (V - theta / phi) * Math.exp(-phi * t);
    const ofV = (t) =>
      meanV(t) * (1 + ((0.034017 * (1 - Math.exp(-phi * (3 - t)))) / phi) ** 2 / 4);
    const deviation = Math.sqrt(normalVariance(3) + integral(ofV, 3));
    const swaps = [2, 3, 30].map((T) => [`inflation-swap:${T}y`, swapPct(X, Y, T)]);
    return [
      ...swaps,
      ...[0, 1, 3].map((strike) => blackQuote(3, strike, swapPct(X, Y, 3), deviation)),
    ];
  };

  it("gives the papers' exact inversion from two swaps and one variance, day after day", () => {
    const state = stateFrom(
      'swap-heston/fll-us-2015',
      quotesAt(0.002, 0.02, 0.0002),
      quotesAt(0.003, 0.0203, 0.00023),
    );
    [0.003, 0.0203, 0.00023].forEach((truth, i) =>
      expectNear(state[i], truth, i === 2 ? 1e-8 : 1e-6),
    );
  });

  it("reads V to within 5% off the model's own fat-tailed premiums", () => {
    const choices = figureChoicesSchema.parse({
      horizons: [2, 3, 30],
      strikes: [-2, -1, 0, 1, 2, 3, 4, 5, 6],
    });
    const horizons = new Pricer(loadModel('swap-heston/fll-us-2015'), choices).horizons([
      0.01, 0.025, 0.0003,
    ]);
    const swaps = horizons.map(({ years, breakevenPct }) => [
      `inflation-swap:${years}y`,
      breakevenPct,
    ]);
    const caps = horizons[1].options.map(({ strikePct, capForwardBp }) => [
      `inflation-cap:3y:${strikePct}`,
      capForwardBp,
    ]);
    expectNear(stateFrom('swap-heston/fll-us-2015', [...swaps, ...caps])[2], 0.0003, 1.5e-5);
  });

  it('is pulled by a survey towards its forecast of real-world inflation', () => {
    const watch = watchOf('swap-heston/cgp-euro-2021');
    const [{ forwards, horizons }] = feed(watch, [
      snapshot('2015-01-05', { 'survey:1y': 0.5 }),
    ]).finals;
    expectNear(horizons[0].expectedInflationPct, 0.5, 0.2);
    expect(forwards[1].expectedInflationPct).toBeGreaterThan(1);
  });
});
