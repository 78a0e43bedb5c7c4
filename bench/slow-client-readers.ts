// The clients that do read, in a process of their own so that their memory is not the server's.
import { once } from 'node:events';
import { WebSocket } from 'ws';

const [url, count] = process.argv.slice(2);
let delays: number[] = [];

const sockets = Array.from({ length: Number(count) }, () =>
  new WebSocket(url, { skipUTF8Validation: true }).on('message', (bytes: Buffer) => {
    // The state holds the time of sending, on the clock that all processes share.
    const sent = Number.parseFloat(bytes.toString('latin1', bytes.indexOf('"state":[') + 9, 400));
    delays.push(Number(process.hrtime.bigint()) / 1e6 - sent);
  }),
);
await Promise.all(sockets.map((socket) => once(socket, 'open')));

// Each request is answered with the delays since the last one.
process.on('message', () => {
  process.send?.(delays);
  delays = [];
});
process.on('disconnect', () => process.exit());
process.send?.([]);
