import type { Status } from '../../http/status.js';
import type { Message } from '../../http/subscriber.js';
import type { BoardMessage } from '../../monitor/alerts/board.js';
import { apiUrl, HttpError, request } from './remote.js';

/** The server thins provisional readings to this pace, so the tick rate costs the page nothing. */
export const REFRESH_MS = 250;
const POLL_MS = 2_000;
const LONGEST_POLL_MS = 10_000;

/** `starting` means that the server answers, but has nothing current to stream yet. */
export type Link = 'connecting' | 'starting' | 'lost' | 'refused' | 'open';
export type StreamMessage = Message | BoardMessage;

interface Listener {
  opened(): void;
  received(message: StreamMessage): void;
  polled(status: Status, askedAt: number): void;
  changed(): void;
}

/** In warm-up the newest reading and alerts are those of some day in history, such as 2008. */
function isStarting({ ready, markets }: Status): boolean {
  const monitors = markets.flatMap(({ monitors }) => monitors);
  return !ready.ok && monitors.every(({ sequence }) => sequence === undefined);
}

/** Changes when the server becomes ready, or gains or loses a market. */
function phaseOf({ ready, markets }: Status): string {
  const standingBy = markets.map(({ notices }) =>
    notices.some(({ code }) => code === 'standing-by'),
  );
  return [ready.ok, ...standingBy].join();
}

/**
 * Keeps the stream open. A browser cannot see pings, so /api/status is polled: that finds a dead
 * link which the socket has not noticed, and tells why a live server is quiet.
 */
export class Connection {
  link: Link = 'connecting';
  /** The last that was heard. It outlives the link, as the figures on screen do. */
  status?: Status;
  private socket?: WebSocket;

  constructor(private readonly listener: Listener) {}

  async keepOpen(): Promise<never> {
    for (let waitMs = POLL_MS; ;) {
      await this.poll();
      await new Promise((done) => setTimeout(done, waitMs));
      const answers = this.link === 'open' || this.link === 'starting';
      waitMs = answers ? POLL_MS : Math.min(LONGEST_POLL_MS, 1.5 * waitMs);
    }
  }

  private async poll(): Promise<void> {
    const askedAt = Date.now();
    try {
      const status = await request<Status>(apiUrl('status'), undefined, LONGEST_POLL_MS);
      // What is read in warm-up or on taking over is not broadcast: only a new connection brings it.
      if (this.status && status.ready.ok && phaseOf(status) !== phaseOf(this.status)) this.hangUp();
      this.status = status;
      if (this.socket) this.listener.polled(status, askedAt);
      else if (isStarting(status)) this.link = 'starting';
      else this.dial();
    } catch (error) {
      this.hangUp();
      this.link = error instanceof HttpError && error.status === 401 ? 'refused' : 'lost';
    }
    this.listener.changed();
  }

  private dial(): void {
    const address = new URL(`stream?intervalMs=${REFRESH_MS}&board=true`, location.href);
    address.protocol = address.protocol.replace('http', 'ws');
    const socket = (this.socket = new WebSocket(address));
    socket.onopen = () => {
      this.link = 'open';
      this.listener.opened();
    };
    socket.onmessage = ({ data }: MessageEvent<string>) =>
      this.listener.received(JSON.parse(data) as StreamMessage);
    socket.onclose = () => {
      this.socket = undefined;
      this.link = 'lost';
      this.listener.changed();
    };
  }

  private hangUp(): void {
    if (!this.socket) return;
    this.socket.onclose = this.socket.onmessage = null;
    this.socket.close();
    this.socket = undefined;
  }
}
