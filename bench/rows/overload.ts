import { setTimeout as sleep } from 'node:timers/promises';
import { MONITORS, sendAtRate, withRace } from '../support/race.js';
import { cpuSecondsOf, progressOf, startOurs } from '../support/relays.js';
import { count, heading, table, verdict } from '../support/report.js';
import { median, percentile } from '../support/timing.js';

const RATE = 5_000;
const SECONDS = 30;
const SCRAPE_MS = 500;

await withRace(RATE * SECONDS, async (race) => {
  const { wire, opening, ticks } = race;
  heading(
    `${count(RATE)} ticks a second for ${SECONDS} seconds`,
    `${race.work}\nJust before each reading reaches its topic, we take the age of the oldest tick that has none.`,
  );
  const ours = await startOurs(race);
  wire.send(ours.ticks, opening);
  await race.readingsOf(ours, opening[opening.length - 1]);

  const cpuBefore = await cpuSecondsOf(ours);
  const started = Date.now();
  const sending = sendAtRate(wire, ours.ticks, ticks, RATE);
  const lags: number[] = [];
  const lagErrors: number[] = [];
  for (; Date.now() < started + 1000 * SECONDS; await sleep(SCRAPE_MS)) {
    // The topic grows during a scrape, so the true lag is known only between two bounds.
    const before = await wire.endOf(ours.ticks);
    const { lag, handled } = await progressOf(ours);
    const after = await wire.endOf(ours.ticks);
    lags.push(lag);
    lagErrors.push(Math.max(0, before - handled - lag, lag - (after - handled)));
  }
  await sending;
  await race.readingsOf(ours, ticks[ticks.length - 1]);
  const cpu = (await cpuSecondsOf(ours)) - cpuBefore;
  await race.verify(ours);
  const { peakMegabytes } = await ours.program.stop();

  const readings = (await wire.readingsOn(ours.readings)).filter(
    ({ time }) => race.covered(time) > 0,
  );
  const ages = MONITORS.flatMap((name) => {
    let covered = 0;
    return readings
      .filter(({ monitor }) => monitor === name)
      .map(({ time, writtenAt }) => {
        const dueAt = started + (1000 * covered) / RATE;
        covered = race.covered(time);
        return writtenAt - dueAt;
      });
  });
  const worst = percentile(ages, 1);
  table(
    ['Figure', ''],
    [
      ['Median age, ms', median(ages)],
      ['Worst age, ms', worst],
      ['Readings a second, for each monitor', readings.length / MONITORS.length / SECONDS],
      ['Highest lag_records', Math.max(...lags)],
      ['Cores used', cpu / SECONDS],
      ['Peak memory, MB', peakMegabytes],
    ],
  );
  verdict('worst age of the newest reading', worst, 'at most', 1_000, ' ms');
  // The service asks for the topic's end once a second.
  verdict('error of lag_records', Math.max(...lagErrors), 'at most', RATE, ' records');
});
