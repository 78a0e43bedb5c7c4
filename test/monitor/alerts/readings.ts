import { BUILT_IN_MARKETS, Market } from '../../../src/market/market.js';
import { AlertEngine } from '../../../src/monitor/alerts/alert-engine.js';
import { MarketAlerts } from '../../../src/monitor/alerts/market-alerts.js';
import { alertRulesSchema } from '../../../src/monitor/alerts/default-rules.js';
import { readingSchema } from '../../../src/monitor/reading.js';

/** 10:00 in New York on Monday 2008-10-06. */
export const START = Date.parse('2008-10-06T14:00:00Z');
export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

let sequence = 0;

/** A made-up provisional reading with this one-year deflation probability. */
export function readingAt(time: number, deflation: number, rest = {}) {
  const iso = new Date(time).toISOString();
  return readingSchema.parse({
    schema: 1,
    monitor: 'us-cv',
    market: 'us',
    model: 'afns-cv/clr-2010',
    time: iso,
    step: iso.slice(0, 10),
    final: false,
    epoch: 'e1',
    sequence: ++sequence,
    state: [0.05, -0.04, -0.03, 0.02],
    horizons: [{ years: 1, deflation, below: [] }],
    fit: [],
    health: { status: 'ok', reasons: [] },
    ...rest,
  });
}

export const bond = (cusip: string, floorValue: number) => ({
  cusip,
  maturity: '2013-04-15',
  indexRatio: 1.03,
  floorValue,
});

export const degraded = {
  health: {
    status: 'degraded',
    reasons: [{ code: 'stale', message: 'No real yields for 6 steps' }],
  },
};

/** Every kind of figure that a reading can carry, no two alike. */
export const everyFigure = {
  horizons: [
    { years: 0.5, deflation: 0.101, below: [] },
    {
      years: 5,
      deflation: 0.102,
      deflationPriced: 0.103,
      deflationRatio: 1.04,
      below: [{ pct: -0.5, probability: 0.105, probabilityPriced: 0.106 }],
      above: [{ pct: 4, probability: 0.107 }],
      expectedInflationPct: 1.08,
      breakevenPct: -1.09,
      riskPremiumBp: -110,
      volatilityPct: 1.11,
      floorValue: 1.12e-9,
      floorForward: 1.13,
      nominalZeroPct: 1.14,
      realZeroPct: 1.15,
      nominalParPct: 1.16,
      realParPct: 1.17,
      quantiles: [{ probability: 0.05, pct: -1.18, pctPriced: -1.19 }],
      density: { fromPct: -1.2, stepPct: 1.21, realWorld: [0.122, 0.123], priced: [0.124, 0.125] },
      options: [{ strikePct: 0, capForwardBp: 126, floorForwardBp: 127, capBp: 128, floorBp: 129 }],
      printedCpi: { deflation: 0.13, expectedInflationPct: 1.31, lowPct: -1.32, highPct: 1.33 },
      extrapolated: true,
    },
  ],
  parSpreadBp: 134,
  forwards: [
    { startYears: 4, years: 1, expectedInflationPct: 1.35, breakevenPct: 1.36, riskPremiumBp: 137 },
  ],
  bonds: [{ ...bond('AAAAAAAA1', 1.38), floorSpreadBp: 139, floorProbability: 0.14 }],
  quotedBonds: [
    { cusip: 'AAAAAAAA1', yieldPct: 1.41, modelYieldPct: 1.42, distanceBp: -143, used: true },
  ],
  tipsPairs: [
    {
      newCusip: 'AAAAAAAA1',
      seasonedCusip: 'BBBBBBBB2',
      years: 4.4,
      wrightBound: 0.145,
      higgins: 0.146,
    },
  ],
  book: {
    floorValue: 1.47e21,
    perBpBreakeven: -1480,
    perBpFactor: [149, 150],
    unpriced: ['CCCCCCCC3'],
  },
  move: {
    years: 1,
    lastClose: 0.151,
    change: 0.152,
    drift: 0.0153,
    quotes: [{ instrument: 'real-zero:5y', contribution: 0.154 }],
  },
  fit: [{ kind: 'real', quotes: 6, rmseBp: 15.5 }],
};

export const ONE_YEAR = 'horizons/1y/deflation';
export const scare = { kind: 'level', name: 'scare', figure: ONE_YEAR, above: 0.05, clear: 0.02 };

export const engineOf = (...rules: object[]) => new AlertEngine(alertRulesSchema.parse(rules));

/** A real alert, as the engine words it, with any fields replaced. */
export function alertOf(rest = {}) {
  const [alert] = engineOf(scare).evaluate(readingAt(START, 0.123));
  return { ...alert, ...rest };
}

export const quiet = { kind: 'silent', name: 'quiet', for: '10m' };

export const rulesOf = (rules: object[]) => alertRulesSchema.parse(rules);

/** The US market's alerts, not yet live. */
export const alertsOf = (rules: object[], monitors = ['us-cv']) =>
  new MarketAlerts({
    market: new Market('us', BUILT_IN_MARKETS.us),
    monitors: monitors.map((monitor) => ({ monitor, market: 'us', model: 'afns-cv/clr-2010' })),
    rules: rulesOf(rules),
  });

/** Another process, which has read these alerts' checkpoint. */
export function restarted(alerts: MarketAlerts, rules: object[], monitors?: string[]) {
  const next = alertsOf(rules, monitors);
  next.restore(JSON.parse(JSON.stringify(alerts.save())));
  return next;
}
