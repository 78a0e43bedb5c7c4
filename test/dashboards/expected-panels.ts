import { expect } from 'vitest';

export const [HOUR, DAY, WEEK] = [3_600_000, 86_400_000, 604_800_000];
export const CHOSEN = { source: 'simulated', horizon: '2y', monitor: 'us-joint', cusip: 'SIM052013' };

export const timeOf = ({ time }) => Date.parse(time);
export const at = (reading, years = 2) => reading.horizons.find((one) => one.years === years);

function groups(rows, keyOf) {
  const found = new Map();
  for (const row of rows) found.set(keyOf(row), [...(found.get(keyOf(row)) ?? []), row]);
  return [...found.values()];
}

const floor = (time: number, length: number) => Math.floor(time / length) * length;

/** What the demo keeps among its ticks: each close's last revision, and each hour's last reading. */
export function recent(readings) {
  const stamped = readings.map((r) => ({ ...r, stamp: r.final ? timeOf(r) : floor(timeOf(r), HOUR) }));
  return groups(stamped, (r) => `${r.monitor} ${r.stamp}`).map((same) => same.at(-1)).sort((a, b) => a.stamp - b.stamp);
}

/** The rows that each panel should get, by dashboard and title, worked out from what Kafka got. */
export function expectedPanels({ readings, alerts, rejections, records, lastTick }) {
  const ticks = recent(readings);
  const finals = groups(readings.filter(({ final }) => final), (r) => `${r.monitor} ${r.step}`).map((same) => same.at(-1));
  const newestOf = (all) => groups(all, (r) => r.monitor).map((own) => own.at(-1));
  const latest = newestOf(ticks);
  const mine = (all) => all.filter(({ monitor }) => monitor === CHOSEN.monitor);
  const over = (all, columns) =>
    all.flatMap((r) => [columns(r)].flat().map((row) => ({ time: timeOf(r), ...row })));
  const byMonitor = (columns) => over(finals, (r) => ({ monitor: r.monitor, ...columns(r) }));
  const bondOf = (r) => r.bonds.find(({ cusip }) => cusip === CHOSEN.cusip);
  const health = (r) => ({ 'as of': timeOf(r), health: r.health.status, why: r.health.reasons.map(({ message }) => message).join(' ') });
  const fitOf = (r) => r.fit.map(({ kind, rmseBp }) => ({ kind, error: rmseBp }));
  const range = (all) => {
    const healthy = all.filter((r) => r.health.status === 'ok').map((r) => at(r).deflation);
    return healthy.length > 0 ? [{ lowest: Math.min(...healthy), highest: Math.max(...healthy) }] : [];
  };
  const lastDay = ticks.filter(({ stamp }) => stamp >= lastTick - DAY);
  const positive = expect.toSatisfy((value) => value > 0);
  const moments = [
    ['live', latest, (r) => ({ ...health(r), conflated: r.conflated ?? 0 })],
    ['close', newestOf(finals), (r) => ({ ...health(r), revision: r.revision ?? 0, thin: r.thin ?? false })],
  ];
  const atEachMoment = (panels) =>
    Object.fromEntries(
      moments.flatMap(([name, all, healthOf]) =>
        Object.entries(panels(mine(all)[0], healthOf, all)).map(([title, rows]) => [`${title} (${name})`, rows]),
      ),
    );

  return {
    'deflation-risk': {
      ...atEachMoment((own, healthOf, all) => ({
        '$horizon deflation probability: $monitor': [{ deflation: at(own).deflation }],
        'By model': all.map((r) => ({ monitor: r.monitor, deflation: at(r).deflation })),
        'Range across healthy models': range(all),
        Health: all.map((r) => ({ monitor: r.monitor, ...healthOf(r) })),
        'Term structure: $monitor': own.horizons.map((h) => ({ years: h.years, 'real-world': h.deflation, priced: h.deflationPriced, expected: h.expectedInflationPct, breakeven: h.breakevenPct, premium: h.riskPremiumBp, liquidity: h.liquidityBp })),
      })),
      '$horizon deflation probability, tick by tick': over(lastDay, (r) => ({ monitor: r.monitor, deflation: at(r).deflation })),
      'Health, tick by tick': over(lastDay, (r) => ({ monitor: r.monitor, health: ['ok', 'warming', 'degraded'].indexOf(r.health.status) })),
      'Fit of $monitor, tick by tick': over(mine(lastDay), fitOf),
      'Fit: $monitor': over(mine(finals), fitOf),
      'TIPS liquidity premium: $monitor': over(mine(finals), (r) => r.horizons.map((h) => ({ horizon: `${h.years}y`, liquidity: h.liquidityBp }))),
      'Restated and thin closes': finals.filter((r) => r.revision || r.thin).map(({ step, monitor, revision = 0, thin = false }) => ({ step, monitor, revision, thin })),
      '$horizon deflation probability by model': byMonitor((r) => ({ model: r.model, deflation: at(r).deflation })),
      'Range across healthy models, weekly': groups(finals, (r) => floor(timeOf(r), WEEK)).flatMap((week) =>
        range(week.filter(({ step }) => step === week.at(-1).step)).map((row) => ({ time: floor(timeOf(week[0]), WEEK), ...row })),
      ),
      'Deflation probability by horizon: $monitor': over(mine(finals), (r) => r.horizons.map((h) => ({ horizon: `${h.years}y`, deflation: h.deflation }))),
      '$horizon deflation probability: $monitor': over(mine(finals), (r) => ({ 'real-world': at(r).deflation, priced: at(r).deflationPriced, "market's own": at(r).marketDeflationPriced ?? null, })),
      'Expected inflation and breakeven: $monitor, $horizon': over(mine(finals), (r) => ({ expected: at(r).expectedInflationPct, breakeven: at(r).breakevenPct })),
      '$horizon inflation risk premium': byMonitor((r) => ({ premium: at(r).riskPremiumBp })),
      'Tails of average inflation: $monitor, $horizon': over(mine(finals), (r) =>
        ['below', 'above'].flatMap((side) => at(r)[side].map(({ pct, probability }) => ({ side, pct: String(pct), probability }))),
      ),
      'Forward expected inflation: $monitor': over(mine(finals), (r) => r.forwards.map((f) => ({ span: `${f.startYears}y${f.years}y`, expected: f.expectedInflationPct }))),
      Alerts: over(alerts, ({ state, severity, rule, message }) => ({ state, severity, rule, message })),
    },
    'tips-floors': {
      ...atEachMoment((own, healthOf) => ({
        'Five-year par spread: $monitor': [{ 'par spread': own.parSpreadBp }],
        "The book's floors: $monitor": [{ value: own.book.floorValue, 'per bp of breakeven': own.book.perBpBreakeven, vega: own.book.vega }],
        Health: [healthOf(own)],
        'Can the book be booked?': [{ bookable: own.book.bookable, 'held but not priced': own.book.unpriced.join(' '), 'only a guide': own.book.indicative?.join(' ') ?? '' }],
        Positions: own.book.positions.map((p) => ({ cusip: p.cusip, face: p.face, priced: 'floorValue' in p, 'floor value': p.floorValue ?? null, 'per bp of breakeven': p.perBpBreakeven ?? null, vega: p.vega ?? null })),
        "The book's change for 1 bp of each factor": own.book.factors.map((factor, number) => ({ number, factor, change: own.book.perBpFactor[number] })),
        'Bonds: $monitor': own.bonds.map((b) => ({ cusip: b.cusip, maturity: b.maturity, 'index ratio': b.indexRatio, 'floor value': b.floorValue, 'floor forward': b.floorForward ?? null, 'floor spread': b.floorSpreadBp, 'floor probability': b.floorProbability, 'priced probability': b.floorProbabilityPriced, 'per bp of breakeven': b.floorPerBpBreakeven, vega: b.floorVega, extrapolated: b.extrapolated ?? null, indicative: b.indicative ?? '' })),
      })),
      "The book's factor risks: $monitor": over(mine(finals), (r) => Object.fromEntries(r.book.perBpFactor.map((change, i) => [`perBpFactor${i}`, change]))),
      'Five-year par spread': byMonitor((r) => ({ parSpreadBp: r.parSpreadBp })),
      "The book's floor value": byMonitor((r) => ({ floorValue: r.book.floorValue })),
      'Floor value of $cusip': byMonitor((r) => ({ floorValue: bondOf(r).floorValue })),
      'Floor probability of $cusip': byMonitor((r) => ({ floorProbability: bondOf(r).floorProbability })),
      'The dearest floor: $monitor': mine(finals).map((r) => ({ time: floor(timeOf(r), DAY), highest: Math.max(...r.bonds.map((b) => b.floorValue)) })),
    },
    operations: {
      // Lag, latency and memory are the machine's, so only their range is known.
      Lag: [{ lag: expect.toSatisfy((lag) => Number.isInteger(lag) && lag >= 0 && lag <= records) }],
      Latency: [{ p50: positive, p99: positive }],
      Memory: [{ memory: expect.toSatisfy((bytes) => bytes > 2e7 && bytes < 2e9) }],
      'Sink queues': ['influx', 'kafka'].map((sink) => ({ sink, waiting: expect.any(Number), dropped: 0 })),
      'Records in each interval': [{ consumed: records, rejected: rejections.length }],
      Conflation: [{ conflated: readings.reduce((sum, { conflated = 0 }) => sum + conflated, 0) }],
      'Rejections by reason': groups(rejections, (r) => r.code).map((same) => ({ code: same[0].code, records: same.length })),
      'Latest health': latest.map((r) => ({ monitor: r.monitor, ...health(r) })),
      'Latest fit': latest.flatMap(({ monitor, fit }) => fit.map(({ kind, quotes, rmseBp }) => ({ monitor, kind, quotes, error: rmseBp }))),
    },
  };
}
