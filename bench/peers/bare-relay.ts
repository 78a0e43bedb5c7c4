// kafkajs and ws with no work between them. For each tick it sends ready-made readings, stamped with
// the tick's time, to a topic and to WebSocket clients.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import kafkajs from 'kafkajs';
import { WebSocketServer } from 'ws';

export interface RelayOrders {
  readonly brokers: string[];
  readonly ticks: string;
  readonly readings: string;
  readonly port: number;
  /** Each reading's JSON, cut in two at its time. */
  readonly templates: string[][];
}

const REQUEST_BYTES = 512 * 1024;
const REQUEST_RECORDS = 1_000;

const orders = JSON.parse(readFileSync(process.argv[2], 'utf8')) as RelayOrders;

// It gets the same two cures as our client: no Nagle's algorithm, and no idle 1 ms timer.
interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}
const { prototype: requestQueue } = createRequire(import.meta.url)(
  'kafkajs/src/network/requestQueue/index.js',
) as { prototype: RequestQueue };
const scheduleCheck = requestQueue.scheduleCheckPendingRequests;
requestQueue.scheduleCheckPendingRequests = function (): void {
  if (this.pending.length > 0) scheduleCheck.call(this);
};
const kafka = new kafkajs.Kafka({
  brokers: orders.brokers,
  logLevel: kafkajs.logLevel.NOTHING,
  connectionTimeout: 10_000,
  socketFactory: ({ host, port, onConnect }) => connect({ host, port, noDelay: true }, onConnect),
});
const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
const consumer = kafka.consumer({ groupId: orders.ticks, maxWaitTimeInMs: 250 });

const server = createServer((_, response) => {
  const { user, system } = process.cpuUsage();
  response.end(`process_cpu_seconds_total ${(user + system) / 1e6}\n`);
});
const { clients } = new WebSocketServer({ server });

const queue: { key: string; value: string }[] = [];
let sending: Promise<void> | undefined;
async function drain(): Promise<void> {
  while (queue.length > 0) {
    const fits = Math.min(REQUEST_RECORDS, REQUEST_BYTES / queue[0].value.length);
    await producer.send({ topic: orders.readings, acks: -1, messages: queue.splice(0, fits) });
  }
  sending = undefined;
}

function answersTo(tick: string): string[] {
  const { time } = JSON.parse(tick) as { time: string };
  return orders.templates.map(([head, tail]) => head + time + tail);
}

await Promise.all([producer.connect(), consumer.connect()]);
await consumer.subscribe({ topics: [orders.ticks], fromBeginning: true });
await consumer.run({
  autoCommit: false,
  async eachBatch({ batch }) {
    for (const message of batch.messages) {
      for (const value of answersTo(String(message.value))) {
        for (const client of clients) client.send(`{"type":"reading","data":${value}}`);
        queue.push({ key: 'us', value });
      }
    }
    if (queue.length > 0) sending ??= drain();
    if (queue.length > REQUEST_RECORDS) await sending;
  },
});
await once(server.listen(orders.port, '127.0.0.1'), 'listening');
process.on('SIGTERM', () => process.exit());
