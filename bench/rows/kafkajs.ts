// The patches to kafkajs that are there for speed alone, against kafkajs as it ships.
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { compressGzip } from '../../src/transport/kafka/codecs.js';
import { encodeProduce, type ProduceRequest } from '../../src/transport/kafka/produce-request.js';
import { withRace } from '../support/race.js';
import { startOurs } from '../support/relays.js';
import { heading, table, verdict } from '../support/report.js';
import { fastest } from '../support/timing.js';

const TICKS = 5;
const REQUESTS = 100;
const IDLE_MS = 2_000;

const require = createRequire(import.meta.url);
const stockRequest = require('kafkajs/src/protocol/requests/produce/v7/request.js') as (
  request: ProduceRequest,
) => { encode(): Promise<unknown> };

async function cpuMs(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** One connection's request queue after its first answer, loaded afresh and so unpatched. */
function idleQueue(patched: boolean): () => Promise<number> {
  const path = require.resolve('kafkajs/src/network/requestQueue/index.js');
  if (!patched) Reflect.deleteProperty(require.cache, path);
  const Queue = require(path) as new (options: object) => Record<string, () => void>;
  return async () => {
    const queue = new Queue({});
    queue.checkPendingRequests();
    return cpuMs(() => sleep(IDLE_MS)).finally(() => queue.destroy());
  };
}

const values: string[] = [];
await withRace(TICKS, async (race) => {
  heading('Patches to kafkajs', `Requests that hold the readings of ${TICKS} ticks. ${race.work}`);
  const ours = await startOurs(race);
  race.wire.send(ours.ticks, race.opening);
  for (const tick of race.ticks) {
    race.wire.send(ours.ticks, [tick]);
    values.push(...(await race.readingsOf(ours, tick)).map((one) => JSON.stringify(one)));
  }
  await ours.program.stop();
});

const messages = values.map((value) => ({ key: 'us', value }));
const topicData = [{ topic: 'readings', partitions: [{ partition: 0, messages }] }];
const request = { acks: -1, timeout: 1, compression: kafkajs.CompressionTypes.GZIP, topicData };
const [ours, stock] = await fastest(
  5,
  [() => encodeProduce(request, Date.now()), () => stockRequest(request).encode()].map(
    (encode) => () =>
      cpuMs(async () => {
        for (let i = 0; i < REQUESTS; i++) await encode();
      }),
  ),
);
const [quiet, busy] = await fastest(2, [idleQueue(true), idleQueue(false)]);
const plain = Buffer.from(values.join(''));
const packed = await compressGzip(plain);
table(
  ['', 'Ours', 'As it ships'],
  [
    [
      'CPU µs to encode and gzip a tick',
      ...[ours, stock].map((ms) => (1000 * ms) / (REQUESTS * TICKS)),
    ],
    ['% of a core for an idle connection', ...[quiet, busy].map((ms) => (100 * ms) / IDLE_MS)],
    [
      'kB a tick, with gzip and without',
      ...[packed, plain].map(({ length }) => length / 1000 / TICKS),
    ],
  ],
);
verdict("kafkajs's time to encode over ours", stock / ours, 'at least', 1.25);
