import { describe, expect, test } from 'vitest';
import { loadScenario, stateOn } from '../../../src/sources/simulator/scenario.js';
import { simulatedMarket } from '../../../src/sources/simulator/simulated-market.js';
import { formatDay } from '../../../src/market/dates.js';
import { decodeRecord, encodeEvent } from '../../../src/market/decode.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { day, markets, replayFiles, watchOf } from '../../support/monitors.js';

const timeOf = (event) => event.ticks?.[0].time ?? markets.get(event.market).closeOf(event.day);

function until(date, options = {}) {
  const events = [];
  for (const event of simulatedMarket({ seed: 1, ...options }).events()) {
    if (timeOf(event) >= Date.parse(date)) break;
    events.push(event);
  }
  return events;
}

function watch(market, models, events, wanted = (final) => final) {
  const reference = simulatedMarket({ seed: 1 }).reference.get(market);
  const watched = watchOf(models, { reference, market: markets.get(market) });
  watched.select(wanted);
  const outputs = events.flatMap((event) => (event.market === market ? watched.accept(event) : []));
  const of = (kind) => outputs.filter(({ type }) => type === kind).map(({ data }) => data);
  return { readings: of('reading'), rejections: of('rejected') };
}

const faultsOf = (readings) =>
  readings
    .filter(({ health }) => health.status === 'degraded')
    .flatMap(({ model, step, health }) =>
      health.reasons
        .filter(({ code }, i) => i === 0 || code === 'poor-fit')
        .map(({ message }) => `${model} ${step}: ${message}`),
    );

/** Runs the paced market on a clock that only moves when it sleeps. */
async function paced({ from = '2026-01-05', seconds, speed = 1 }) {
  let now = Date.parse(from);
  const end = now + 1_000 * seconds;
  const stop = new AbortController();
  const sleep = async (ms) => void ((now += Math.max(0, ms)) > end && stop.abort());
  const given = [];
  const options = { speed, signal: stop.signal, clock: { now: () => now, sleep } };
  for await (const [event] of simulatedMarket({ seed: 1 }).paced(options)) {
    given.push({ now, event });
  }
  return given;
}

test('a seed gives the same ticks, whichever markets are quoted, and another gives others', () => {
  const texts = (options) =>
    until('2008-06-20', options)
      .filter(({ market }) => market === 'us')
      .map(encodeEvent);
  expect(texts({ markets: ['us'] })).toEqual(texts({}));
  expect(texts({ seed: 2 })[0]).not.toBe(texts({})[0]);
  expect(() => simulatedMarket({ seed: 1, markets: ['uk'] })).toThrow('quotes only us');
});

test('a later start gives the CPI that it missed, so its bonds are valued at once', () => {
  const events = until('2009-03-05', { after: day('2009-02-27') });
  const { readings, rejections } = watch('us', 'afns-cv/clr-2010', events);
  expect(readings.map(({ step }) => step)).toEqual(['2009-03-02', '2009-03-03', '2009-03-04']);
  expect([...rejections, ...faultsOf(readings)]).toEqual([]);
});

test('its events survive the trip through JSON, as publish needs', () => {
  for (const event of until('2008-07-17')) {
    const record = { type: 'record', text: encodeEvent(event), place: event.place };
    expect(decodeRecord(record, markets)).toEqual([event]);
  }
});

test('it goes from calm into the scare within half a minute, and prices its book', async () => {
  const events = (await paced({ seconds: 30 })).map(({ event }) => event);
  const { readings } = watch('us', 'afns-cv/clr-2010', events);
  const deflation = readings.map(({ horizons }) => horizons[0].deflation);
  expect(Math.max(...deflation.slice(0, 40))).toBeLessThan(0.01);
  expect(deflation.at(-1)).toBeGreaterThan(0.9);
  expect(readings.at(-1).book.unpriced).toEqual([]);
  expect(readings.at(-1).book.floorValue).toBeGreaterThan(3 * readings[0].book.floorValue);
});

describe('left running', () => {
  const events = until('2011-01-05');

  test('time never runs backwards, and nothing trades at a weekend', () => {
    const times = events.map(timeOf);
    expect(times.filter((time, i) => time < times[i - 1])).toEqual([]);
    expect(times.filter((time) => new Date(time).getUTCDay() % 6 === 0)).toEqual([]);
  });

  test.each([
    [
      'us',
      [
        'afns-cv/clr-2010',
        'afns-sv/clr-2009',
        'swap-heston/fll-us-2015',
        'fisher-garch/begin-us-2015',
      ],
    ],
    ['euro', ['swap-heston/cgp-euro-2021']],
  ])('no %s quote is refused, and no monitor is degraded without cause', (market, models) => {
    const { readings, rejections } = watch(market, models, events);
    expect(readings.at(-1).step >= '2010-12-29').toBe(true);
    expect(rejections).toEqual([]);
    // Bégin's set was fitted to yields as simple interest, and cannot follow a true curve.
    const isKnownMiss = (fault) => /^fisher-garch.* misses nominal yields/.test(fault);
    expect(faultsOf(readings).filter((fault) => !isKnownMiss(fault))).toEqual([]);
  });

  test('the joint model sees the scare, takes part of it for liquidity, and refuses nothing', () => {
    const { readings, rejections } = watch('us', 'joint/us-2026', events);
    const peak = (figure) => Math.max(...readings.map(({ horizons }) => figure(horizons)));
    expect(readings[5].horizons[0].deflation).toBeLessThan(0.2);
    expect(peak((horizons) => horizons[0].deflation)).toBeGreaterThan(0.6);
    expect(peak((horizons) => horizons[3].liquidityBp)).toBeGreaterThan(100);
    expect(rejections).toEqual([]);
    // The made-up swaps ignore the made-up prints, so a wild print may leave them missed for a day.
    expect(faultsOf(readings).length).toBeLessThan(readings.length / 200);
  });

  test('caps and floors keep parity with the swap, and are convex in the strike', () => {
    const whole = events.filter(({ ticks }) => ticks?.length > 45).filter((_, i) => i % 7 === 0);
    expect(new Set(whole.map(({ market }) => market))).toEqual(new Set(['us', 'euro']));
    for (const { ticks } of whole) {
      const quotes = Object.fromEntries(
        ticks.map(({ instrument, value }) => [instrument.id, value]),
      );
      for (const T of [1, 3, 10]) {
        const discount = Math.exp((-T * quotes[`nominal-zero:${T}y`]) / 100);
        const swap = (1 + quotes[`inflation-swap:${T}y`] / 100) ** T - 1.02 ** T;
        const collar = quotes[`inflation-cap:${T}y:2`] - quotes[`inflation-floor:${T}y:2`];
        expect(Math.abs(collar - 1e4 * discount * swap)).toBeLessThan(0.5);

        const floor = (pct) => quotes[`inflation-floor:${T}y:${pct}`];
        const slope = (pct) =>
          (floor(pct + 1) - floor(pct)) / ((1.01 + pct / 100) ** T - (1 + pct / 100) ** T) / 1e4;
        const slopes = [0, slope(-1), slope(0), slope(1), discount];
        expect(slopes.toSorted((a, b) => a - b)).toEqual(slopes);
      }
    }
  });

  test('the path comes round again with no jump', () => {
    const scenario = loadScenario();
    for (let date = day('2010-12-01'); date < day('2013-06-01'); date++) {
      const [today, tomorrow] = [stateOn(scenario, date), stateOn(scenario, date + 1)];
      expect(Math.hypot(...today.map((value, i) => value - tomorrow[i]))).toBeLessThan(0.002);
    }
    const realLevels = Array.from(
      { length: 365 },
      (_, i) => stateOn(scenario, day('2014-06-01') + i)[3],
    );
    expect(Math.max(...realLevels) - Math.min(...realLevels)).toBeGreaterThan(0.01);
  });

  test('it never gets ahead of the real clock, so Kafka consumers accept every tick', async () => {
    const given = await paced({ from: '2008-06-18T15:00Z', seconds: 2 * 86_400, speed: 1e6 });
    expect(given.filter(({ now, event }) => timeOf(event) > now)).toEqual([]);
    expect(new Date(timeOf(given.at(-1).event)).toISOString()).toMatch(/^2008-06-20/);
  });
});

describeWithHistory('on real history', () => {
  test("the scenario's knots are our filter's factors", async () => {
    const { model, knots } = loadScenario();
    const { finals } = await replayFiles([historyFile('us/zero_yields.csv.gz')], model, {
      wanted: (step) => knots.some(({ date }) => date === step),
    });
    expect(finals.map(({ step }) => step)).toEqual(knots.map(({ date }) => formatDay(date)));
    for (const [index, { state }] of finals.entries()) {
      state.forEach((value, i) => expect(knots[index].state[i]).toBeCloseTo(value, 4));
    }
  });
});
