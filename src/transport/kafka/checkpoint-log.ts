import { oneAtATime } from '../../pipeline/operators.js';
import type { CheckpointWrite } from '../log.js';
import type { KafkaClient, Producer } from './client.js';
import type { LogReader } from './log-reader.js';

/** Offsets order the claims, so everything goes to one partition. */
const PARTITION = 0;
const KEY_VERSION = 'v1';
const ENTRIES_PER_WRITE = 20;
const STATE = /^([^/]+)\/state\/\d+$/;
const HOME = /^([^/]+)\/home\/(\d+)$/;

/**
 * One group's entries in the compacted topic. Under `v1/GROUP/TICKS-TOPIC/` the keys are:
 *
 * - `claim`: written by each new owner of a partition. The record's offset is the owner's term.
 * - `MARKET/state/TERM`: a checkpoint. The highest term counts. Each owner writes only its own
 *   key, so one that has been replaced cannot overwrite its successor's, however late it wakes.
 * - `MARKET/home/PARTITION`: where the market's ticks were seen. The earliest record counts.
 * - `MARKET/...`: the service's own entries, such as `close/SLOT` and `done/JOB`. Those of
 *   no one market have `*` for its name.
 */
export class CheckpointLog {
  private readonly entries = new Map<string, Buffer>();
  private readonly homes = new Map<string, number>();
  private readonly producer: Producer;
  private readonly topic: string;
  private readonly prefix: string;
  private next = 0;
  private readonly inTurn = oneAtATime();

  constructor(
    kafka: KafkaClient,
    private readonly reader: LogReader,
  ) {
    const { group, topics } = kafka.settings;
    this.producer = kafka.producer();
    this.topic = topics.checkpoints;
    this.prefix = `${KEY_VERSION}/${group}/${topics.ticks}/`;
  }

  /** Reads whatever has been written since the last call. The look-ups below see only that far. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const records = this.reader.read(this.topic, PARTITION, this.next);
      for await (const { key, value, offset } of records) {
        const name = String(key);
        this.next = Number(offset) + 1;
        if (!name.startsWith(this.prefix)) continue;
        const short = name.slice(this.prefix.length);
        // A copy, or the entry would keep the whole fetch in memory.
        if (value) this.entries.set(short, Buffer.from(value));
        else this.entries.delete(short);
        const [, market, home] = HOME.exec(short) ?? [];
        if (home && value && !this.homes.has(market)) this.homes.set(market, Number(home));
        else if (home && !value) this.homes.delete(market);
      }
    });
  }

  /**
   * A term higher than any before it. Confirm with the broker after this that the partition is
   * still ours: whoever owns it next then claims later, and so higher.
   */
  claim(): Promise<number> {
    return this.write([['claim', '']]);
  }

  homeOf(market: string): number | undefined {
    return this.homes.get(market);
  }

  /** Offers a partition as a market's home, and gives the one that counts. */
  async settleHome(market: string, partition: number): Promise<number> {
    await this.refresh();
    if (this.homeOf(market) === undefined) {
      await this.write([[`${market}/home/${partition}`, '']]);
      await this.refresh();
    }
    return this.homeOf(market) ?? partition;
  }

  latest(market: string): string | undefined {
    const [newest] = this.under(`${market}/state/`).sort((a, b) => b.number - a.number);
    return newest?.value.toString();
  }

  markets(): string[] {
    return [...new Set([...this.entries.keys()].flatMap((key) => STATE.exec(key)?.[1] ?? []))];
  }

  /** Writes a checkpoint, and deletes those of earlier terms. */
  async save(market: string, term: number, checkpoint: string): Promise<void> {
    const keyOf = (number: number): string => `${market}/state/${number}`;
    const older = this.under(`${market}/state/`)
      .filter(({ number }) => number < term)
      .map(({ number }) => keyOf(number));
    await this.write([[keyOf(term), checkpoint], ...older.map((key) => [key, null] as const)]);
    for (const key of older) this.entries.delete(key);
  }

  entriesOf(market: string, prefix: string): string[] {
    return [...this.entries]
      .filter(([key]) => key.startsWith(`${market}/${prefix}`))
      .map(([, value]) => value.toString());
  }

  async put(market: string, entries: CheckpointWrite['entries']): Promise<void> {
    const records = entries.map(([key, text]) => [`${market}/${key}`, text] as const);
    while (records.length > 0) await this.write(records.splice(0, ENTRIES_PER_WRITE));
  }

  close(): Promise<void> {
    return this.producer.disconnect();
  }

  private under(folder: string): { number: number; value: Buffer }[] {
    return [...this.entries]
      .filter(([key]) => key.startsWith(folder) && /^\d+$/.test(key.slice(folder.length)))
      .map(([key, value]) => ({ value, number: Number(key.slice(folder.length)) }));
  }

  /** Gives the first record's offset. */
  private async write(records: (readonly [string, string | null])[]): Promise<number> {
    const messages = records.map(([key, value]) => ({
      key: this.prefix + key,
      value,
      partition: PARTITION,
    }));
    await this.producer.connect();
    const [written] = await this.producer.send({ topic: this.topic, acks: -1, messages });
    return Number(written.baseOffset);
  }
}
