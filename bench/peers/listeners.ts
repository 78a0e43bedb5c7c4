// WebSocket clients, in a process of their own. Told a number, it answers once each has that many messages.
import { once } from 'node:events';
import { WebSocket } from 'ws';

const [url, count] = process.argv.slice(2);
let [heard, awaited] = [0, Infinity];

function answerIfDone(): void {
  if (heard < awaited) return;
  awaited = Infinity;
  process.send?.(heard);
}

const sockets = Array.from({ length: Number(count) }, () =>
  new WebSocket(url, { skipUTF8Validation: true }).on('message', () => (heard++, answerIfDone())),
);
await Promise.all(sockets.map((socket) => once(socket, 'open')));
process.on('message', (each: number) => ((awaited = each * sockets.length), answerIfDone()));
process.on('disconnect', () => process.exit());
process.send?.(0);
