import type { AlertBoard, BoardMessage } from '../monitor/alerts/board.js';

const BOARD_MS = 250;

/** The part of a subscriber that boards go to. */
interface Listener {
  readonly isBehind: boolean;
  send(frame: { readonly bytes: Buffer }): void;
}

const frameOf = (text: string): { bytes: Buffer } => ({ bytes: Buffer.from(text) });

/** Sends alert boards and operators' actions to the stream's clients that asked for them. */
export class BoardFeed {
  /** What each listener last got, by market. */
  private readonly sent = new Map<Listener, Map<string, string>>();
  private readonly timer = setInterval(() => this.refresh(), BOARD_MS).unref();

  constructor(private readonly boards: () => AlertBoard[]) {}

  add(listener: Listener): void {
    this.sent.set(listener, new Map());
    this.refresh();
  }

  remove(listener: Listener): void {
    this.sent.delete(listener);
  }

  broadcast(message: BoardMessage): void {
    const frame = frameOf(JSON.stringify(message));
    for (const listener of this.sent.keys()) listener.send(frame);
  }

  close(): void {
    clearInterval(this.timer);
  }

  /** A listener that is behind skips boards, since the next replaces them. */
  private refresh(): void {
    if (this.sent.size === 0) return;
    for (const data of this.boards()) {
      const text = JSON.stringify({ type: 'board', data } satisfies BoardMessage);
      const frame = frameOf(text);
      for (const [listener, last] of this.sent) {
        if (last.get(data.market) === text || listener.isBehind) continue;
        last.set(data.market, text);
        listener.send(frame);
      }
    }
  }
}
