import type { Lease } from '../../transport/kafka/lease.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { Context } from '../context.js';
import type { Desk } from '../desk.js';
import type { WarmStart } from '../warm-up.js';
import type { Connection } from './connection.js';
import { type Position, Seat } from './seat.js';

/** Its owner also looks after the markets that have never ticked, so that their silence is noticed. */
const CARETAKER = 0;

/** Which markets one partition holds. A market's home is wherever its first tick was seen. */
export class Roster {
  readonly seats = new Map<string, Seat>();
  /** Of every watched market that has ticked, here or elsewhere. */
  readonly homes = new Map<string, number>();
  private readonly starts: ReadonlyMap<string, WarmStart>;
  private withdrawn: Alert[] = [];

  constructor(
    private readonly lease: Lease,
    private readonly position: Position,
    starts: readonly WarmStart[],
    private readonly connection: Connection,
    private readonly context: Context,
  ) {
    this.starts = new Map(starts.map((start) => [start.plan.market.name, start]));
    for (const market of this.starts.keys()) {
      const home = connection.checkpoints.homeOf(market);
      if (home !== undefined) this.place(market, home);
      else if (lease.partition === CARETAKER) this.seat(market);
    }
  }

  get rebuilding(): boolean {
    return [...this.seats.values()].some((seat) => seat.rebuilding);
  }

  /** With no market at home, the whole partition is read: our record of them may have been lost. */
  firstOffset(): number {
    const atHome = [...this.seats].filter(([market]) => this.homes.has(market));
    if (atHome.length === 0) return this.position.low;
    return Math.min(this.position.published, ...atHome.map(([, seat]) => seat.from));
  }

  liveDesks(): Desk[] {
    return [...this.seats.values()].filter((seat) => !seat.rebuilding).map((seat) => seat.desk);
  }

  reach(offset: number): void {
    for (const seat of this.seats.values()) seat.reach(offset);
  }

  isUnsettled(market: string): boolean {
    return !this.homes.has(market) && this.starts.has(market);
  }

  async settle(market: string): Promise<void> {
    const { connection, lease } = this;
    const offer = (): Promise<number> => connection.checkpoints.settleHome(market, lease.partition);
    const home = await connection.patiently(offer, lease.signal);
    lease.signal.throwIfAborted();
    this.place(market, home);
  }

  /** Lets go of markets that have since ticked in another partition, resolving their silence. */
  async handOver(): Promise<Alert[]> {
    const waiting = [...this.seats.keys()].filter((market) => this.isUnsettled(market));
    if (waiting.length > 0) await this.connection.checkpoints.refresh();
    for (const market of waiting) {
      const home = this.connection.checkpoints.homeOf(market);
      if (home !== undefined) this.place(market, home);
    }
    return this.withdrawn.splice(0);
  }

  private place(market: string, home: number): void {
    this.homes.set(market, home);
    if (home === this.lease.partition) return this.seat(market);
    const silences = this.seats.get(market)?.desk.firing() ?? [];
    for (const alert of silences.filter(({ kind }) => kind === 'silent')) {
      const [time, message] = [new Date().toISOString(), `${market}: ticks are arriving.`];
      this.withdrawn.push({ ...alert, state: 'resolved', time, message });
    }
    this.seats.delete(market);
  }

  private seat(market: string): void {
    const start = this.starts.get(market);
    if (!start || this.seats.has(market)) return;
    const { checkpoints } = this.connection;
    const stored = { checkpoint: checkpoints.latest(market), closes: checkpoints.closes(market) };
    this.seats.set(market, new Seat(start, stored, this.position, this.context));
  }
}
