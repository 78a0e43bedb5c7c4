// kafkajs reading a topic and parsing each record. It prints the seconds from its first batch to its last.
import kafkajs from 'kafkajs';

const [broker, topic, count] = process.argv.slice(2);
const kafka = new kafkajs.Kafka({
  brokers: [broker],
  logLevel: kafkajs.logLevel.NOTHING,
  connectionTimeout: 10_000,
});
const consumer = kafka.consumer({ groupId: `bare-${process.pid}` });

let started: number | undefined;
let parsed = 0;
await consumer.subscribe({ topics: [topic], fromBeginning: true });
await consumer.run({
  autoCommit: false,
  eachBatch({ batch }) {
    started ??= performance.now();
    for (const { value } of batch.messages) if (JSON.parse(String(value))) parsed++;
    if (parsed < Number(count)) return Promise.resolve();
    console.log((performance.now() - started) / 1000);
    process.exit();
  },
});
