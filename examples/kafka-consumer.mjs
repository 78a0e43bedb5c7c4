import { Kafka, logLevel } from 'kafkajs';

const [broker = 'localhost:9092', topic = 'deflation.readings'] = process.argv.slice(2);
const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.ERROR });
const consumer = kafka.consumer({ groupId: 'my-risk-system' });
const newest = new Map();

await consumer.subscribe({ topic, fromBeginning: true });
await consumer.run({
  async eachMessage({ message }) {
    const { monitor, epoch, sequence, final, step, horizons, health } = JSON.parse(message.value);
    if (!final || sequence <= newest.get(`${monitor} ${epoch}`)) return; // Provisional, or a repeat.
    newest.set(`${monitor} ${epoch}`, sequence);
    console.log(step, monitor, horizons[0].deflation, health.status);
  },
});
