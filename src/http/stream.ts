import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { z } from 'zod';
import { Refusal } from './replies.js';
import type { BoardFeed } from './board-feed.js';
import type { History } from './history.js';
import { Frame, type Message, Subscriber } from './subscriber.js';

export const PING_MS = 30_000;
/** Clients have nothing to tell us, so these only leave room for their keep-alives. */
const CLIENT_MESSAGE_BYTES = 1024;
const CLIENT_MESSAGES_PER_PING = 100;
const CLOSING_GRACE_MS = 1_000;
const GOING_AWAY = 1001;
const POLICY_VIOLATION = 1008;

export const streamQuerySchema = z.object({
  /** The client gets each monitor's provisional reading at most this often. */
  intervalMs: z.coerce.number().int().min(10).max(60_000).optional(),
  /** Whether it also gets alert boards and operators' actions. */
  board: z.stringbool().optional(),
});
type StreamQuery = z.output<typeof streamQuerySchema>;

interface Client {
  readonly socket: WebSocket;
  readonly subscriber: Subscriber;
  answered: boolean;
  messages: number;
}

/** The WebSocket clients of /stream. */
export class Stream {
  private readonly clients = new Set<Client>();
  private readonly upgrader = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: CLIENT_MESSAGE_BYTES,
  });
  private readonly pinger = setInterval(() => this.ping(), PING_MS).unref();

  constructor(
    private readonly history: History,
    private readonly boards: BoardFeed,
    private readonly maxClients: number,
  ) {}

  get clientCount(): number {
    return this.clients.size;
  }

  accept(
    request: IncomingMessage,
    wire: Duplex,
    head: Buffer,
    { intervalMs, board }: StreamQuery,
  ): void {
    if (this.clients.size >= this.maxClients) {
      throw new Refusal(
        503,
        `The limit of ${this.maxClients} clients (http.maxClients) is reached.`,
      );
    }
    this.upgrader.handleUpgrade(request, wire, head, (socket) => {
      const subscriber = new Subscriber(socket, intervalMs !== undefined);
      const flush = (): void => subscriber.flush();
      if (intervalMs === undefined) wire.on('drain', flush);
      else {
        const pacer = setInterval(flush, intervalMs);
        socket.on('close', () => clearInterval(pacer));
      }
      this.watch({ socket, subscriber, answered: true, messages: 0 });
      const { readings, alerts } = this.history.latest();
      for (const data of readings) subscriber.send(new Frame({ type: 'reading', data }));
      for (const data of alerts) subscriber.send(new Frame({ type: 'alert', data }));
      if (!board) return;
      this.boards.add(subscriber);
      socket.on('close', () => this.boards.remove(subscriber));
    });
  }

  broadcast(message: Message): void {
    const frame = new Frame(message);
    for (const { subscriber } of this.clients) subscriber.offer(frame);
  }

  /** Gives clients a moment to take what is still on its way. */
  async close(): Promise<void> {
    clearInterval(this.pinger);
    this.boards.close();
    this.upgrader.close();
    const deadline = setTimeout(() => {
      for (const { socket } of this.clients) socket.terminate();
    }, CLOSING_GRACE_MS);
    const closed = [...this.clients].map(({ socket, subscriber }) => {
      subscriber.flush();
      socket.close(GOING_AWAY, 'The monitor is stopping');
      return new Promise((done) => socket.once('close', done));
    });
    await Promise.all(closed);
    clearTimeout(deadline);
  }

  private watch(client: Client): void {
    const { socket } = client;
    const count = (): void => {
      if (++client.messages <= CLIENT_MESSAGES_PER_PING) return;
      socket.close(POLICY_VIOLATION, 'Too many messages: the stream only sends');
    };
    this.clients.add(client);
    socket.on('close', () => this.clients.delete(client));
    socket.on('message', count).on('ping', count).on('pong', count);
    socket.on('pong', () => (client.answered = true));
    // ws has already closed the connection with the right code; unheard, this would end the process.
    socket.on('error', () => undefined);
  }

  private ping(): void {
    for (const client of this.clients) {
      if (client.answered) client.socket.ping();
      else client.socket.terminate();
      client.answered = false;
      client.messages = 0;
    }
  }
}
