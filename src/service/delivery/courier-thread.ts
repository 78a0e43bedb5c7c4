import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { createKafka } from '../../transport/kafka/client.js';
import { LogReader } from '../../transport/kafka/log-reader.js';
import { Courier } from './courier.js';
import type { CourierNews, CourierOrders } from './couriers.js';
import { influxRoute } from './influx-route.js';
import { webhookRoutes } from './webhook-routes.js';

const STATUS_MS = 1_000;
const CATCH_UP_MS = 3_000;

const orders = workerData as CourierOrders;
const tell = (news: CourierNews): void => parentPort?.postMessage(news);
const kafka = createKafka(orders.kafka, {
  debug: () => undefined,
  warn: (fields, message) => tell({ type: 'warning', fields, message }),
});
const reader = new LogReader(kafka);
const routes = [...influxRoute(orders, kafka), ...webhookRoutes(orders, kafka, reader)];
const couriers = routes.map(
  (route) =>
    new Courier(route, kafka, reader, orders.sessionTimeoutMs, ({ message }) =>
      tell({ type: 'death', message }),
    ),
);

const measure = (): Promise<unknown> => Promise.all(couriers.map((courier) => courier.measure()));

async function reportOften(): Promise<void> {
  for (;;) {
    const sinks = Object.fromEntries(couriers.map(({ route, status }) => [route.name, status]));
    tell({ type: 'status', sinks });
    await sleep(STATUS_MS);
    await measure();
  }
}

async function stop(): Promise<void> {
  const isBehind = ({ status }: Courier): boolean => status.depth > 0 && !status.failing;
  const deadline = Date.now() + CATCH_UP_MS;
  for (await measure(); couriers.some(isBehind) && Date.now() < deadline;) await sleep(50);
  await Promise.allSettled(couriers.map((courier) => courier.stop()));
  process.exit();
}

void reportOften();
parentPort?.once('message', () => void stop());
