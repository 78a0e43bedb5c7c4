import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseDay } from '../../src/market/dates.js';
import { cli, jsonLines, scratchFile } from '../support/cli.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { configFile, startRun } from '../support/run.js';
import { sharedServices, uniqueName } from '../support/services.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { createTopics } from '../support/topics.js';

const MODELS = {
  'us-joint': 'joint/us-2026',
  'us-cv': 'afns-cv/clr-2010',
  'us-sv': 'afns-sv/clr-2009',
};

const figures = ({ model, step, time, state, horizons, parSpreadBp, bonds, health }) => ({
  ...{ model, step, time, state, horizons, parSpreadBp, bonds, health },
});

/** Sends a file with `publish`, and expects `replay`'s final readings from every outlet of `run`. */
async function expectReplayEverywhere(label, ticks, bonds, cpi) {
  const { kafka, influx } = await sharedServices();
  const name = uniqueName(label);
  const topics = await createTopics(kafka.brokers, name);
  const config = configFile({
    markets: { us: { bonds, cpi } },
    monitors: Object.entries(MODELS).map(([name, model]) => ({ name, market: 'us', model })),
    kafka: topics.section,
    influx: { url: influx.url, database: name },
  });
  const replayed = {};
  for (const [monitor, model] of Object.entries(MODELS)) {
    const args = ['replay', ticks, '--model', model, '--bonds', bonds, '--cpi', cpi, '--json'];
    replayed[monitor] = jsonLines((await cli(args)).stdout);
  }
  const all = Object.values(replayed).flat();

  const run = startRun(['--config', config]);
  try {
    await run.ready();
    await run.logged(/connected to Kafka: reading /);
    const heard = await run.listen();
    expect(await cli(['publish', ticks, '--config', config])).toMatchObject({ code: 0 });
    const stored = (select) => influx.query(`SELECT ${select}`, name);
    await run.until('every final reading', async () => {
      const rows = await stored('sequence FROM history.reading');
      const finals = heard.readings.filter(({ final }) => final);
      return rows.length >= all.length && finals.length >= all.length;
    });
    expect(await run.stop()).toBe(0);

    const onTopic = await topics.readings();
    for (const [monitor, expected] of Object.entries(replayed)) {
      const finals = (readings) => readings.filter((one) => one.final && one.monitor === monitor);
      expect(finals(onTopic).map(figures)).toEqual(expected.map(figures));
      expect(finals(heard.readings)).toEqual(finals(onTopic));

      const where = `WHERE monitor = '${monitor}'`;
      const horizons = expected.flatMap(({ time, horizons }) =>
        horizons.map(({ years, deflation, floorValue }) => ({
          ...{ time: Date.parse(time), years, deflation, floorValue },
        })),
      );
      const floors = expected.flatMap(({ time, bonds }) =>
        bonds.map(({ cusip, floorValue }) => ({ time: Date.parse(time), cusip, floorValue })),
      );
      const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();
      expect(lines(await stored(`years, deflation, floorValue FROM history.horizon ${where}`))) //
        .toEqual(lines(horizons));
      expect(lines(await stored(`cusip, floorValue FROM history.bond ${where}`))) //
        .toEqual(lines(floors));
    }
    expect(await topics.rejected()).toEqual([]);
    expect(heard.alerts).toEqual(await topics.alerts());
    return { replayed, alerts: heard.alerts };
  } finally {
    await run.stop('SIGKILL');
    await topics.close();
  }
}

test("made-up ticks give replay's final readings on the topic, in InfluxDB and on the stream", async () => {
  // Four weeks with no holiday in them.
  const days = madeUpDays({ firstDay: parseDay('1990-01-16') });
  const ticks = scratchFile('ticks.jsonl', takeDays(days, 20).join('\n'));
  const bonds =
    'cusip,maturity,datedDate,coupon,baseCpi\n99999AAA1,1994-10-15,1989-10-15,0.02,124.5';
  const months = ['1989-08', '1989-09', '1989-10', '1989-11', '1989-12'];
  const cpi = ['month,index', ...months.map((month, index) => `${month},${124.6 + index / 4}`)];
  const { replayed } = await expectReplayEverywhere(
    'made-up',
    ticks,
    scratchFile('bonds.csv', `${bonds}\n`),
    scratchFile('cpi.csv', `${cpi.join('\n')}\n`),
  );
  expect(replayed['us-sv']).toHaveLength(20);
  expect(replayed['us-sv'][14].bonds[0].floorValue).toBeGreaterThan(1);
});

describeWithHistory('on real history', () => {
  test("September to December 2008 gives replay's final readings everywhere", async () => {
    const [header, ...rows] = gunzipSync(readFileSync(historyFile('us/zero_yields.csv.gz')))
      .toString()
      .split('\n');
    const autumn = rows.filter((row) => /^2008-(09|1\d)/.test(row));
    const { replayed, alerts } = await expectReplayEverywhere(
      'autumn-2008',
      scratchFile('yields.csv', `${[header, ...autumn].join('\n')}\n`),
      historyFile('us/tips_bonds.csv'),
      historyFile('us/cpi_u_nsa.csv'),
    );
    expect(replayed['us-cv'].map(({ step }) => step)).toEqual(
      autumn.map((row) => row.slice(0, 10)),
    );
    expect(replayed['us-sv'].at(-1).bonds.length).toBeGreaterThan(20);
    const scare = alerts.filter(({ rule }) => rule === 'deflation-scare');
    const firstOf = (name) => scare.find(({ monitor }) => monitor === name);
    expect(firstOf('us-cv')).toMatchObject({ state: 'firing', step: '2008-10-07' });
    expect(firstOf('us-joint').state).toBe('firing');
    expect(firstOf('us-joint').step <= '2008-10-10').toBe(true);
    expect(replayed['us-joint'].at(-1).horizons[0].liquidityBp).toBeGreaterThan(0);
  });
});
