import type { Output } from '../monitor/output.js';

/** The server thins provisional readings to this pace, so the tick rate costs the page nothing. */
export const REFRESH_MS = 250;
const PROBE_MS = 2_000;
const PROBE_TIMEOUT_MS = 10_000;

export type Link =
  | { readonly state: 'connecting' | 'lost' | 'refused' | 'open' }
  | { readonly state: 'unready'; readonly detail: string };

interface Listener {
  opened(): void;
  received(output: Output): void;
  changed(): void;
}

interface Readiness {
  readonly ok: boolean;
  /** Withheld from a client without the token. */
  readonly detail?: string;
}

/**
 * Keeps the stream open. A browser cannot see pings, so /readyz is polled: that finds a dead
 * link which the socket has not noticed, and tells why a live server is quiet.
 */
export class Connection {
  link: Link = { state: 'connecting' };
  private socket?: WebSocket;
  private readiness?: Readiness;

  constructor(private readonly listener: Listener) {}

  async keepOpen(): Promise<never> {
    for (;;) {
      this.follow(await probe());
      await new Promise((done) => setTimeout(done, PROBE_MS));
    }
  }

  private follow(readiness: Readiness | undefined): void {
    const becameReady = readiness?.ok && this.readiness?.ok === false;
    this.readiness = readiness;
    if (readiness?.detail === undefined) {
      this.hangUp();
      this.report({ state: readiness ? 'refused' : 'lost' });
    } else if (!this.socket || becameReady) {
      // Warm-up history is not broadcast: only a new connection brings it.
      this.hangUp();
      this.dial();
    } else if (this.socket.readyState === WebSocket.OPEN) this.reportOpen();
  }

  private dial(): void {
    const address = new URL(`stream?intervalMs=${REFRESH_MS}`, location.href);
    address.protocol = address.protocol.replace('http', 'ws');
    const socket = (this.socket = new WebSocket(address));
    socket.onopen = () => {
      this.listener.opened();
      this.reportOpen();
    };
    socket.onmessage = ({ data }: MessageEvent<string>) =>
      this.listener.received(JSON.parse(data) as Output);
    socket.onclose = () => {
      this.socket = undefined;
      this.report({ state: 'lost' });
    };
  }

  private hangUp(): void {
    if (!this.socket) return;
    this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
  }

  private reportOpen(): void {
    const { ok, detail = '' } = this.readiness ?? {};
    this.report(ok ? { state: 'open' } : { state: 'unready', detail });
  }

  private report(link: Link): void {
    if (JSON.stringify(link) === JSON.stringify(this.link)) return;
    this.link = link;
    this.listener.changed();
  }
}

async function probe(): Promise<Readiness | undefined> {
  try {
    const response = await fetch('readyz', { signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) });
    return (await response.json()) as Readiness;
  } catch {
    return undefined;
  }
}
