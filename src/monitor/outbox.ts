import type { Day } from '../market/dates.js';
import { encodeEvent } from '../market/decode.js';
import type { Tick } from '../market/events.js';
import type { Output } from './output.js';
import type { Reading } from './reading.js';
import type { Rejection } from './rejection.js';

export type ReadingSelector = (final: boolean, step: Day) => boolean;

/** Gathers what a market's monitors make of one event. */
export class Outbox {
  readonly outputs: Output[] = [];
  private rejections: Map<string, string[]> | undefined;

  constructor(
    private readonly market: string,
    readonly wants: ReadingSelector,
  ) {}

  publish(reading: Reading): void {
    this.outputs.push({ type: 'reading', data: reading });
  }

  /** A tick that several monitors refuse for one reason is reported once. */
  refuse(
    monitor: string | undefined,
    tick: Tick & { readonly place: string },
    code: Rejection['code'],
    fault: string,
  ): false {
    const { market } = this;
    const { instrument, value, place } = tick;
    const subject = tick.action === 'cancel' ? 'cannot be cancelled: it' : `at ${value}`;
    const reason = `${instrument.id} ${subject} ${fault}`;
    const key = `${place} ${tick.time} ${reason}`;
    let monitors = (this.rejections ??= new Map<string, string[]>()).get(key);
    if (!monitors) {
      this.rejections.set(key, (monitors = []));
      const record = encodeEvent({ type: 'snapshot', market, ticks: [tick], place });
      this.outputs.push({
        type: 'rejected',
        data: {
          schema: 1,
          code,
          reason,
          place,
          market,
          monitors: monitor === undefined ? undefined : monitors,
          instrument: instrument.id,
          record,
        },
      });
    }
    if (monitor !== undefined && !monitors.includes(monitor)) monitors.push(monitor);
    return false;
  }
}
