// Parses each tick of a file and prints one fixed reading for it: as an object, or as ready-made text.
import { createReadStream, readFileSync, writeSync } from 'node:fs';

const BATCH_LENGTH = 1 << 16;

const [ticks, sample, form] = process.argv.slice(2);
const text = readFileSync(sample, 'utf8');
const reading: unknown = JSON.parse(text);

let [rest, batch] = ['', ''];
for await (const chunk of createReadStream(ticks, 'utf8') as AsyncIterable<string>) {
  const lines = (rest + chunk).split('\n');
  rest = lines.pop() ?? '';
  for (const line of lines) {
    JSON.parse(line);
    batch += `${form === 'text' ? text : JSON.stringify(reading)}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    writeSync(1, batch);
    batch = '';
  }
}
writeSync(1, batch);
