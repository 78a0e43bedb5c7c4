import type { Output } from '../monitor/output.js';
import { serialise } from '../monitor/json/serialise.js';

export type Message = Extract<Output, { type: 'reading' | 'alert' }>;

/** With this much unsent, a client is behind and skips provisional readings. */
export const BEHIND_BYTES = 256 * 1024;
/** With this much unsent, it is disconnected. */
export const BACKLOG_BYTES = 16 * 1024 * 1024;
const TRY_AGAIN_LATER = 1013;
const AS_TEXT = { binary: false };

/** A message, encoded when first needed and then shared by all clients. */
export class Frame {
  private encoded?: Buffer;

  constructor(readonly message: Message) {}

  get bytes(): Buffer {
    const { type, data } = this.message;
    return (this.encoded ??= Buffer.from(`{"type":"${type}","data":${serialise(data)}}`));
  }
}

/** The part of a WebSocket that a subscriber uses. */
export interface Connection {
  readonly bufferedAmount: number;
  send(bytes: Buffer, options: { binary: boolean }): void;
  close(code: number, reason: string): void;
}

/** One client's place in the stream. It may skip provisional readings, and nothing else. */
export class Subscriber {
  /** Each monitor's newest provisional reading that has not been sent. */
  private readonly held = new Map<string, Frame>();
  private dismissed = false;

  /** A paced subscriber gets provisional readings only when `flush` is called. */
  constructor(
    private readonly connection: Connection,
    private readonly paced = false,
  ) {}

  offer(frame: Frame): void {
    const { type, data } = frame.message;
    if (type === 'reading' && !data.final && (this.paced || this.isBehind)) {
      this.held.set(data.monitor, frame);
      return;
    }
    const waiting = this.held.get(data.monitor);
    if (waiting) {
      this.held.delete(data.monitor);
      // An alert follows the reading that raised it; a newer reading makes the held one useless.
      if (type === 'alert') this.send(waiting);
    }
    this.send(frame);
  }

  flush(): void {
    if (this.isBehind) return;
    for (const frame of this.held.values()) this.send(frame);
    this.held.clear();
  }

  send(frame: Pick<Frame, 'bytes'>): void {
    if (this.dismissed) return;
    if (this.connection.bufferedAmount < BACKLOG_BYTES) {
      this.connection.send(frame.bytes, AS_TEXT);
    } else {
      this.dismissed = true;
      this.connection.close(TRY_AGAIN_LATER, 'Too slow: alerts or final readings were missed');
    }
  }

  get isBehind(): boolean {
    return this.connection.bufferedAmount >= BEHIND_BYTES;
  }
}
