import { text } from 'node:stream/consumers';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { compiled } from '../support/paths.js';
import { startNode } from '../support/programs.js';
import { withRace } from '../support/race.js';
import { progressOf, startOurs } from '../support/relays.js';
import { count, heading, table, verdict } from '../support/report.js';
import { interleaved, median } from '../support/timing.js';

const BACKLOG = 500_000;
/** As a feed of 5,000 ticks a second leaves them. Each second of event time is priced. */
const TICKS_PER_MS = 5;
const ROUNDS = 3;
const SCRAPE_MS = 500;

await withRace(
  BACKLOG,
  async (race) => {
    const { services, wire, opening, ticks } = race;
    heading(
      'Draining a backlog',
      `${count(BACKLOG)} ticks, from 100 seconds of a feed, wait on the topic when a new process starts. ${race.work}\n` +
        'We are timed from our first reading on the topic to our last, and the peer from its first batch.',
    );
    const topic = (await wire.createTopics()).topics.ticks;
    const records = opening.length + BACKLOG;
    wire.send(topic, [...opening, ...ticks]);
    await wire.flush();

    const lagErrors: number[] = [];
    const peaks: number[] = [];
    async function ourSeconds(): Promise<number> {
      const ours = await startOurs(race, topic);
      for (let handled = 0; handled < records; await sleep(SCRAPE_MS)) {
        const progress = await progressOf(ours);
        handled = progress.handled;
        if (handled > 0) lagErrors.push(Math.abs(progress.lag - (records - handled)));
      }
      await race.verify(ours);
      peaks.push((await ours.program.stop()).peakMegabytes);
      const readings = await wire.readingsOn(ours.readings);
      return (readings[readings.length - 1].writtenAt - readings[0].writtenAt) / 1000;
    }
    async function bareSeconds(): Promise<number> {
      const args = [
        compiled('peers/bare-consumer'),
        services.kafka.brokers[0],
        topic,
        `${records}`,
      ];
      return Number(await text(startNode(args, 'pipe').stdout as Readable));
    }

    const rounds = await interleaved(ROUNDS, [ourSeconds, bareSeconds]);
    const [ours, bare] = rounds.map((seconds) => records / median(seconds));
    const byRound = rounds.map((seconds) => seconds.map((one) => one.toFixed(1)).join(' '));
    table(
      ['', 'Ticks a second', 'Seconds by round'],
      [
        ['the monitor', ours, byRound[0]],
        ['bare kafkajs, parsing only', bare, byRound[1]],
      ],
    );
    console.log(`Peak memory: ${Math.round(Math.max(...peaks))} MB`);
    verdict("drain rate over the bare consumer's", ours / bare, 'at least', 1 / 3);
    verdict('error of lag_records', Math.max(...lagErrors), 'at most', 0, ' records');
  },
  TICKS_PER_MS,
);
