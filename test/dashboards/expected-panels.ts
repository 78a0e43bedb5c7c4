import { expect } from 'vitest';
import { LAST_CLOSE } from './filled-database.js';

export const [DAY, WEEK] = [86_400_000, 604_800_000];
export const CHOSEN = { source: 'simulated', horizon: '2y', monitor: 'us-sv', cusip: 'SIM052013' };

export const timeOf = ({ time }) => Date.parse(time);
export const at = (reading, years = 2) => reading.horizons.find((one) => one.years === years);

function groups(rows, keyOf) {
  const found = new Map();
  for (const row of rows) found.set(keyOf(row), [...(found.get(keyOf(row)) ?? []), row]);
  return [...found.values()];
}

/** The rows that each panel should get, by dashboard and title, worked out from what Kafka got. */
export function expectedPanels({ readings, alerts, rejections, records, lastTick }) {
  const finals = readings.filter(({ final }) => final);
  const latest = groups(readings, (r) => r.monitor).map((own) => own.at(-1));
  const mine = (all) => all.filter(({ monitor }) => monitor === CHOSEN.monitor);
  const [current] = mine(latest);
  const over = (all, columns) =>
    all.flatMap((r) => [columns(r)].flat().map((row) => ({ time: timeOf(r), ...row })));
  const byMonitor = (columns) => over(finals, (r) => ({ monitor: r.monitor, ...columns(r) }));
  const bondOf = (r) => r.bonds.find(({ cusip }) => cusip === CHOSEN.cusip);
  const floor = (time: number, length: number) => Math.floor(time / length) * length;
  const health = (r) => ({ 'as of': timeOf(r), health: r.health.status, why: r.health.reasons.map(({ message }) => message).join(' ') });
  const range = (all) => {
    const healthy = all.filter((r) => r.health.status === 'ok').map((r) => at(r).deflation);
    return healthy.length > 0 ? [{ lowest: Math.min(...healthy), highest: Math.max(...healthy) }] : [];
  };
  const worstEachDay = (rows, column) =>
    groups(rows, (row) => `${floor(row.time, DAY)} ${row.monitor} ${row.kind}`).map((same) => ({
      ...same[0],
      time: floor(same[0].time, DAY),
      [column]: Math.max(...same.map((row) => row[column])),
    }));
  const lastWeek = readings.filter((r) => r.step >= '2008-11-17');
  const positive = expect.toSatisfy((value) => value > 0);

  return {
    'deflation-risk': {
      '$horizon deflation probability': latest.map((r) => ({ monitor: r.monitor, deflation: at(r).deflation })),
      'Range across healthy models': range(latest),
      Health: latest.map((r) => ({ monitor: r.monitor, ...health(r) })),
      'Term structure': latest.flatMap(({ monitor, horizons }) =>
        horizons.map((h) => ({ monitor, years: h.years, 'real-world': h.deflation, priced: h.deflationPriced, expected: h.expectedInflationPct, breakeven: h.breakevenPct, premium: h.riskPremiumBp })),
      ),
      '$horizon deflation probability, tick by tick': over(
        readings.filter((r) => timeOf(r) > LAST_CLOSE && timeOf(r) <= lastTick),
        (r) => ({ monitor: r.monitor, deflation: at(r).deflation }),
      ),
      '$horizon deflation probability by model': byMonitor((r) => ({ model: r.model, deflation: at(r).deflation })),
      'Range across healthy models, weekly': groups(finals, (r) => floor(timeOf(r), WEEK)).flatMap((week) =>
        range(week.filter(({ step }) => step === week.at(-1).step)).map((row) => ({ time: floor(timeOf(week[0]), WEEK), ...row })),
      ),
      'Deflation probability by horizon: $monitor': over(mine(finals), (r) => r.horizons.map((h) => ({ horizon: `${h.years}y`, deflation: h.deflation }))),
      'Real-world against priced: $monitor, $horizon': over(mine(finals), (r) => ({ 'real-world': at(r).deflation, priced: at(r).deflationPriced })),
      'Expected inflation and breakeven: $monitor, $horizon': over(mine(finals), (r) => ({ expected: at(r).expectedInflationPct, breakeven: at(r).breakevenPct })),
      '$horizon inflation risk premium': byMonitor((r) => ({ premium: at(r).riskPremiumBp })),
      'Tails of average inflation: $monitor, $horizon': over(mine(finals), (r) =>
        ['below', 'above'].flatMap((side) => at(r)[side].map(({ pct, probability }) => ({ side, pct: String(pct), probability }))),
      ),
      'Forward expected inflation: $monitor': over(mine(finals), (r) => r.forwards.map((f) => ({ span: `${f.startYears}y${f.years}y`, expected: f.expectedInflationPct }))),
      Alerts: over(alerts, ({ state, severity, rule, message }) => ({ state, severity, rule, message })),
    },
    'tips-floors': {
      'Five-year par spread: $monitor': [{ 'par spread': current.parSpreadBp }],
      "The book's floors: $monitor": [{ value: current.book.floorValue, 'per bp of breakeven': current.book.perBpBreakeven }],
      Health: [health(current)],
      "The book's change for 1 bp of each factor: $monitor": [
        { ...Object.fromEntries(current.book.perBpFactor.map((change, i) => [`factor ${i + 1}`, change])), 'held but not priced': current.book.unpriced.join(' ') },
      ],
      'Bonds: $monitor': current.bonds.map((b) => ({ cusip: b.cusip, maturity: b.maturity, 'index ratio': b.indexRatio, 'floor value': b.floorValue, 'floor forward': b.floorForward ?? null, 'floor spread': b.floorSpreadBp, 'floor probability': b.floorProbability, extrapolated: b.extrapolated ?? null })),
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
      'Rejections by reason': groups(rejections, (r) => r.code).map((same) => ({ code: same[0].code, records: same.length })),
      'Latest health': latest.map((r) => ({ monitor: r.monitor, ...health(r) })),
      'Latest fit': latest.flatMap(({ monitor, fit }) => fit.map(({ kind, quotes, rmseBp }) => ({ monitor, kind, quotes, error: rmseBp }))),
      Health: worstEachDay(over(lastWeek, (r) => ({ monitor: r.monitor, health: ['ok', 'warming', 'degraded'].indexOf(r.health.status) })), 'health'),
      Fit: worstEachDay(over(lastWeek, (r) => r.fit.map(({ kind, rmseBp }) => ({ monitor: r.monitor, kind, error: rmseBp }))), 'error'),
    },
  };
}
