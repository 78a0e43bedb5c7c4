import type { Bounds } from '../../transport/kafka/log-reader.js';
import type { Close, Snapshot } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Output } from '../../monitor/output.js';
import { type Checkpoint, decodeCheckpoint, digestOf, encodeCheckpoint } from '../checkpoint.js';
import type { Context } from '../context.js';
import { Desk } from '../desk.js';
import { unpackCloses } from '../page-closes.js';
import type { WarmStart } from '../warm-up.js';

export interface Position extends Bounds {
  /** The group's committed offset: the readings of every tick before it have been published. */
  readonly published: number;
}

/** A market's desk, and its place in the partition of the ticks topic. */
export class Seat {
  desk: Desk;
  /** The desk already covers the ticks before this offset. */
  readonly from: number;
  /** Ticks before this offset only rebuild the state: their readings went out long ago. */
  private quietUntil?: number;
  private rebuiltFrom = 0;
  /** Set until the first live tick begins a new epoch. */
  private origin?: string;
  private earlier?: Checkpoint;

  constructor(
    warm: WarmStart,
    stored: { checkpoint?: string; closes: readonly string[] },
    { low, high, published }: Position,
    private readonly context: Pick<Context, 'log' | 'metrics' | 'outlets'>,
  ) {
    this.desk = new Desk(warm.plan);
    const market = this.desk.name;
    let offset: number | undefined;
    let restored = false;
    try {
      if (stored.checkpoint !== undefined) {
        this.earlier = decodeCheckpoint(stored.checkpoint, market);
        const { offset: saved = Infinity, state } = this.earlier;
        if (saved > high) throw new InputError(`it is at offset ${saved}, past the topic's end`);
        offset = saved;
        this.desk.restore(state);
        restored = true;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.metrics.checkpointFaults.inc({ market, fault: 'unusable' });
      context.log.error(
        { market, error: error.message },
        `${market}: not using the checkpoint; rebuilding from history and the ticks topic`,
      );
    }

    if (restored && offset !== undefined) {
      this.from = Math.max(offset, low);
      context.log.info({ market, offset }, `${market}: resuming from the checkpoint`);
      if (offset < low) this.noteLoss(offset, low);
      this.showCloses(stored.closes, warm);
      this.goLive();
      return;
    }
    this.desk = new Desk(warm.plan);
    this.desk.restore(warm.state);
    this.desk.priceOnlyFinals(true);
    this.origin = warm.origin;
    this.from = low;
    this.quietUntil = offset ?? published;
    this.reach(low);
  }

  get rebuilding(): boolean {
    return this.quietUntil !== undefined;
  }

  /** Tells the seat that the partition has been read up to an offset. */
  reach(offset: number): void {
    if (this.quietUntil === undefined || offset < this.quietUntil) return;
    this.quietUntil = undefined;
    if (this.earlier) this.desk.recall(this.earlier.state);
    this.goLive();
  }

  /** Gives the outputs to publish. `record` is the text that the event came in. */
  take(event: Snapshot | Close, offset: number, record: string): Output[] {
    if (offset < this.from) return [];
    this.reach(offset);
    if (this.rebuilding) {
      const { name: market } = this.desk;
      if (this.rebuiltFrom++ === 0) {
        const until = this.quietUntil;
        this.context.log.warn(
          { market, from: offset, until },
          `${market}: no checkpoint to resume from; reading again, quietly, up to offset ${until}`,
        );
      }
      for (const output of this.desk.feed(event)) {
        if (output.type === 'reading') this.context.outlets.remember(output);
      }
      return [];
    }
    if (this.origin !== undefined) {
      // Made of the log alone, so a crash before the first checkpoint leads to the same epoch.
      this.desk.beginEpoch(digestOf([this.origin, this.rebuiltFrom, offset, record].join('\n')));
      this.origin = undefined;
    }
    return this.desk.feed(event);
  }

  /** None until an epoch has begun: up to then, starting again gives the same. */
  checkpoint(offset: number): string | undefined {
    if (this.origin !== undefined || offset < this.from) return undefined;
    return encodeCheckpoint({ market: this.desk.name, offset, state: this.desk.save() });
  }

  private goLive(): void {
    this.desk.goLive();
    this.earlier = undefined;
    this.context.outlets.show(this.desk);
  }

  /** Those since the end of history, which the page has already. */
  private showCloses(closes: readonly string[], warm: WarmStart): void {
    for (const data of unpackCloses(closes)) {
      const from = warm.state.readings.find(({ monitor }) => monitor === data.monitor)?.time ?? '';
      const until = this.desk.latest.get(data.monitor)?.time ?? '';
      const isMissing = from <= data.time && data.time <= until;
      if (isMissing) this.context.outlets.remember({ type: 'reading', data });
    }
  }

  private noteLoss(offset: number, low: number): void {
    const { name: market } = this.desk;
    this.context.metrics.checkpointFaults.inc({ market, fault: 'aged-out' });
    this.context.log.error(
      { market, offset, oldest: low },
      `${market}: the checkpoint's offset has aged out of the ticks topic, so offsets ${offset} to ${low - 1} are lost; going on in a new epoch`,
    );
    const [last] = this.desk.latest.values();
    this.origin = `${last?.epoch} until ${offset}`;
  }
}
