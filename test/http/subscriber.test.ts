import { expect, test } from 'vitest';
import { BACKLOG_BYTES, BEHIND_BYTES, Frame, Subscriber } from '../../src/http/subscriber.js';
import { alert, reading } from './samples.js';

/** A connection whose unsent bytes pile up unless it reads. */
function client({ reads = true, paced = false } = {}) {
  const connection = {
    bufferedAmount: 0,
    sent: [],
    closedWith: [],
    send(bytes) {
      this.sent.push(bytes);
      if (!reads) this.bufferedAmount += bytes.length;
    },
    close(code) {
      this.closedWith.push(code);
    },
  };
  const subscriber = new Subscriber(connection, paced);
  return {
    connection,
    subscriber,
    offer: (...messages) => messages.forEach((message) => subscriber.offer(new Frame(message))),
    received: () => connection.sent.map((bytes) => JSON.parse(bytes)),
  };
}

test('a client that never reads, among 200 that do, holds a fixed amount and costs them nothing', () => {
  const stalled = client({ reads: false });
  const readers = Array.from({ length: 200 }, () => client());
  let late = 0;
  for (let sequence = 1; sequence <= 20_000; sequence++) {
    const frame = new Frame(reading({ sequence }));
    for (const { subscriber } of [stalled, ...readers]) subscriber.offer(frame);
    // Each reader has this very buffer before the next reading exists.
    late += readers.filter(({ connection }) => connection.sent.pop() !== frame.bytes).length;
  }
  expect(late).toBe(0);
  expect(stalled.connection.bufferedAmount).toBeLessThan(BEHIND_BYTES + 1_000);

  stalled.connection.sent = [];
  stalled.connection.bufferedAmount = 0;
  stalled.subscriber.flush();
  expect(stalled.received()).toEqual([reading({ sequence: 20_000 })]);
});

test('a client that is behind gets every alert after its reading, and every close, in order', () => {
  const { connection, subscriber, offer, received } = client();
  connection.bufferedAmount = BEHIND_BYTES;
  const [r1, r2, r3, r5] = [1, 2, 3, 5].map((sequence) => reading({ sequence }));
  const close = reading({ sequence: 4, final: true });
  const other = reading({ monitor: 'us-sv' });
  offer(other, r1, r2, alert({ sequence: 2 }), r3, close, r5);
  subscriber.flush();
  expect(received()).toEqual([r2, alert({ sequence: 2 }), close]);
  connection.bufferedAmount = 0;
  subscriber.flush();
  expect(received().slice(3)).toEqual([other, r5]);
});

test('a held reading never follows a newer one', () => {
  const { connection, subscriber, offer, received } = client();
  connection.bufferedAmount = BEHIND_BYTES;
  offer(reading({ sequence: 1 }));
  connection.bufferedAmount = 0;
  offer(reading({ sequence: 2 }));
  subscriber.flush();
  expect(received()).toEqual([reading({ sequence: 2 })]);
});

test('nothing follows a message that had to be dropped', () => {
  const { connection, offer, received } = client();
  connection.bufferedAmount = BACKLOG_BYTES;
  offer(alert({ sequence: 1 }));
  connection.bufferedAmount = 0;
  offer(alert({ sequence: 2 }));
  expect([received(), connection.closedWith]).toEqual([[], [1013]]);
});

test('a paced client waits for provisional readings only', () => {
  const { subscriber, offer, received } = client({ paced: true });
  const close = reading({ final: true });
  offer(close, reading({ sequence: 2 }), reading({ sequence: 3 }));
  expect(received()).toEqual([close]);
  subscriber.flush();
  subscriber.flush();
  expect(received()).toEqual([close, reading({ sequence: 3 })]);
});
