import type { LogRecord } from '../log.js';

type MemoryRecord = LogRecord & { readonly value: string; readonly transient?: boolean };

/** A group's place in a topic. */
export interface Place {
  committed?: number;
  /** How many claims it has open. Records are kept only for groups that are reading. */
  claims: number;
  dropped: number;
}

export interface Capacity {
  readonly records: number;
  readonly characters: number;
}

const BATCH_RECORDS = 1_000;

/** The records of one topic, oldest first. Offsets have gaps where records were dropped. */
export class MemoryTopic {
  first = 0;
  end = 0;
  private records: MemoryRecord[] = [];
  private characters = 0;
  private readonly places = new Map<string, Place>();
  private readonly waiting = new Set<() => void>();

  append(record: Omit<MemoryRecord, 'offset' | 'time'>): void {
    this.records.push({ ...record, offset: this.end++, time: Date.now(), ours: true });
    this.characters += record.value.length;
    for (const wake of this.waiting) wake();
  }

  placeOf(group: string): Place {
    const place = this.places.get(group) ?? { claims: 0, dropped: 0 };
    this.places.set(group, place);
    return place;
  }

  /** The oldest offset that some group which is reading has yet to commit. */
  get wantedFrom(): number {
    let from = this.end;
    for (const { claims, committed = this.first } of this.places.values()) {
      if (claims > 0) from = Math.min(from, committed);
    }
    return from;
  }

  async read(from: number, signal: AbortSignal): Promise<LogRecord[]> {
    for (;;) {
      signal.throwIfAborted();
      const start = this.indexOf(from);
      if (start < this.records.length) return this.records.slice(start, start + BATCH_RECORDS);
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          this.waiting.delete(wake);
          signal.removeEventListener('abort', wake);
          resolve();
        };
        this.waiting.add(wake);
        signal.addEventListener('abort', wake);
      });
    }
  }

  between(from: number, until: number): LogRecord[] {
    return this.records.slice(this.indexOf(from), this.indexOf(until));
  }

  forgetBefore(offset: number): void {
    if (offset <= this.first) return;
    this.first = offset;
    const forgotten = this.records.splice(0, this.indexOf(offset));
    for (const { value } of forgotten) this.characters -= value.length;
  }

  /** Drops the oldest transient records first, then the oldest of any kind. True if it dropped any. */
  keepWithin({ records, characters }: Capacity): boolean {
    const count = this.records.length;
    while (this.records.length > records || this.characters > characters) {
      const index = this.records.findIndex(({ transient }) => transient);
      const [{ offset, value }] = this.records.splice(Math.max(0, index), 1);
      this.characters -= value.length;
      for (const place of this.places.values()) {
        if ((place.committed ?? 0) <= offset) place.dropped++;
      }
    }
    return this.records.length < count;
  }

  /** Of the first record at or after an offset. */
  private indexOf(offset: number): number {
    let [low, high] = [0, this.records.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.records[middle].offset < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
