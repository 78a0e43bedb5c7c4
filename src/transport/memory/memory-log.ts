import { Observable } from 'rxjs';
import { messageOf } from '../../market/input-error.js';
import type {
  Claim,
  Log,
  LogStatus,
  NewRecord,
  CheckpointWrite,
  Source,
  TickClaim,
  Topic,
} from '../log.js';
import { readCheckpointFile, writeCheckpointFile } from './checkpoint-file.js';
import { type Capacity, MemoryTopic } from './memory-topic.js';

export interface MemoryLogOptions {
  readonly warn: (message: string) => void;
  /** Where checkpoints outlive the process. */
  readonly file?: string;
  /** Keeps every record, as Kafka would, so that one service can take over from another. */
  readonly durable?: boolean;
  /** Of each output topic. */
  readonly capacity?: Capacity;
}

const CAPACITY: Capacity = { records: 20_000, characters: 128 * 2 ** 20 };
const TICKS_GROUP = '';

/** The log with no Kafka. A record is kept until every group that reads its topic is done with it. */
export class MemoryLog implements Log {
  readonly durable: boolean;
  private readonly topics = new Map<string, MemoryTopic>();
  private readonly members = new Map<string, AbortController>();
  private readonly stored = new Map<string, string>();
  private readonly overflowing = new Set<Topic>();
  private checkpoints = new Map<string, string>();
  private isFileBehind = false;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly options: MemoryLogOptions) {
    this.durable = options.durable ?? false;
  }

  async open(topics?: readonly Topic[]): Promise<void> {
    const { file } = this.options;
    if (file && !topics) this.checkpoints = await readCheckpointFile(file);
  }

  topic(source: Source): MemoryTopic {
    const name = typeof source === 'string' ? source : `feed ${source.feed}`;
    const topic = this.topics.get(name) ?? new MemoryTopic();
    this.topics.set(name, topic);
    return topic;
  }

  append(name: Topic, record: NewRecord): void {
    const topic = this.topic(name);
    topic.append(record);
    if (this.durable || name === 'ticks') return;
    topic.forgetBefore(topic.wantedFrom);
    const isFull = topic.keepWithin(this.options.capacity ?? CAPACITY);
    if (isFull && !this.overflowing.has(name)) {
      this.options.warn(`the queue of ${name} is full: dropping its oldest entries`);
      this.overflowing.add(name);
    }
  }

  appendCommand(market: string, command: string): Promise<void> {
    this.topic('ticks').append({ key: market, value: '[]', command });
    return Promise.resolve();
  }

  flush(): Promise<void> {
    return Promise.resolve();
  }

  consumeTicks(): Observable<TickClaim> {
    return this.join(TICKS_GROUP, (signal) => {
      const claim = this.claim(TICKS_GROUP, 'ticks', signal);
      const save = (offset: number, writes: readonly CheckpointWrite[]): Promise<boolean> => {
        if (!signal.aborted) this.store(writes);
        return claim.commit(offset);
      };
      const alwaysHere = { holds: () => true, isPlaced: () => true, misplaced: () => '' };
      return [Object.assign(claim, alwaysHere, { place: () => Promise.resolve(), save })];
    });
  }

  consume(group: string, sources: readonly Source[]): Observable<Claim> {
    return this.join(group, (signal) =>
      sources.map((one) => this.claim(group, one, signal, sources.length)),
    );
  }

  consumeTogether(group: string, sources: readonly Source[]): Observable<Claim> {
    return this.consume(group, sources);
  }

  progress(group: string, source: Source): Promise<{ committed: number; end: number }[]> {
    const topic = this.topic(source);
    const { committed = topic.first } = topic.placeOf(group);
    return Promise.resolve([{ committed, end: topic.end }]);
  }

  prepare(group: string, source: Source, from: 'earliest' | 'latest'): Promise<void> {
    const topic = this.topic(source);
    if (from === 'latest') topic.placeOf(group).committed ??= topic.end;
    return Promise.resolve();
  }

  skipToEnd(group: string, name: Topic): Promise<void> {
    const topic = this.topic(name);
    const place = topic.placeOf(group);
    if (place.claims === 0) Object.assign(place, { committed: topic.end, dropped: 0 });
    return Promise.resolve();
  }

  refresh(): Promise<void> {
    return Promise.resolve();
  }

  checkpoint(market: string): string | undefined {
    return this.checkpoints.get(market);
  }

  markets(): string[] {
    return [...this.checkpoints.keys()];
  }

  entries(market: string, prefix: string): string[] {
    return [...this.stored].flatMap(([key, text]) =>
      key.startsWith(`${market}/${prefix}`) ? text : [],
    );
  }

  putEntry(market: string, key: string, text: string): Promise<void> {
    this.stored.set(`${market}/${key}`, text);
    return Promise.resolve();
  }

  status(): LogStatus {
    return {};
  }

  close(): Promise<void> {
    return this.writing;
  }

  /** Ends every claim without warning, as a crash or a rebalance does. */
  revoke(): void {
    for (const member of this.members.values()) member.abort();
  }

  /** A group has one member. A newcomer replaces the last. */
  private join<Made>(group: string, claims: (signal: AbortSignal) => Made[]): Observable<Made> {
    return new Observable((subscriber) => {
      const member = new AbortController();
      this.members.get(group)?.abort();
      this.members.set(group, member);
      for (const claim of claims(member.signal)) subscriber.next(claim);
      return () => member.abort();
    });
  }

  private claim(group: string, source: Source, signal: AbortSignal, peers = 1): Claim {
    const topic = this.topic(source);
    const place = topic.placeOf(group);
    place.claims++;
    signal.addEventListener('abort', () => place.claims--);
    return {
      source,
      name: `${typeof source === 'string' ? source : source.feed}[0]`,
      signal,
      first: topic.first,
      committed: place.committed,
      get end() {
        return topic.end;
      },
      get dropped() {
        return place.dropped;
      },
      peers,
      pastMarkers: (offset) => offset,
      read: (from) => {
        if (source === 'ticks' && !this.durable) topic.forgetBefore(from);
        return topic.read(from, signal);
      },
      async *replay(from, until) {
        yield* topic.between(from, until);
      },
      commit: (offset) => {
        if (signal.aborted) return Promise.resolve(false);
        place.committed = offset;
        this.writeFileWhenDelivered();
        return Promise.resolve(true);
      },
      carries: () => true,
    };
  }

  private store(writes: readonly CheckpointWrite[]): void {
    for (const { market, checkpoint, entries } of writes) {
      this.isFileBehind ||= this.checkpoints.get(market) !== checkpoint;
      this.checkpoints.set(market, checkpoint);
      for (const [key, text] of entries) this.stored.set(`${market}/${key}`, text);
    }
  }

  /** The file waits for the sinks, so that a crash repeats outputs and never loses them. */
  private writeFileWhenDelivered(): void {
    const { file, warn } = this.options;
    const outputs = [this.topic('readings'), this.topic('alerts')];
    if (outputs.some(({ wantedFrom, end }) => wantedFrom < end)) return;
    this.overflowing.clear();
    if (!file || !this.isFileBehind) return;
    this.isFileBehind = false;
    const checkpoints = new Map(this.checkpoints);
    this.writing = this.writing
      .then(() => writeCheckpointFile(file, checkpoints))
      .catch((error: unknown) => {
        this.isFileBehind = true;
        warn(`cannot checkpoint: ${messageOf(error)}`);
      });
  }
}
