import type { Observable } from 'rxjs';

/** Our own topics. */
export type Topic = 'ticks' | 'readings' | 'alerts' | 'rejected' | 'annuities';

/** One of ours, or the name of a user's topic. */
export type Source = Topic | { readonly feed: string };

export interface NewRecord {
  /** The market. Records with the same key stay in order. */
  readonly key: string | null;
  readonly value: string;
  /** A log that runs out of room drops these first. */
  readonly transient?: boolean;
}

export interface LogRecord {
  readonly offset: number;
  /** When the log took it, in epoch milliseconds. */
  readonly time: number;
  readonly key: Buffer | string | null;
  readonly value: Buffer | string | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  /** On an alert that this service's own group wrote. Other groups may share its topics. */
  readonly ours?: boolean;
  /** What `appendCommand` was given, if this is one of our group's commands. */
  readonly command?: string;
}

/** The sole right, within a consumer group, to read one ordered run of a topic's records. */
export interface Claim {
  readonly source: Source;
  /** Such as `market.ticks[0]`. With `@` and an offset, it names a record. */
  readonly name: string;
  /** Aborted when the claim ends. If the records are still ours, a new claim follows. */
  readonly signal: AbortSignal;
  /** The oldest offset that the log still had when the claim began. */
  readonly first: number;
  /** The group's offset when the claim began, if it had one. Below `first`, records were lost. */
  readonly committed: number | undefined;
  /** The offset that the next record will get. It is kept up to date. */
  readonly end: number;
  /** How many records the log has dropped before the group could read them. */
  readonly dropped: number;
  /** How many claims this process was given together, this one included. */
  readonly peers: number;
  /** Moves an offset past transaction markers, if they are all that follows it. */
  pastMarkers(offset: number): number;
  /** The next records at or after an offset, once there are any. Offsets only go forward. */
  read(from: number): Promise<readonly LogRecord[]>;
  /** Reads a past stretch again. */
  replay(from: number, until: number): AsyncIterable<LogRecord>;
  /** Stores the group's offset. False if an outage or the claim's end prevented it. */
  commit(offset: number): Promise<boolean>;
  /** Whether records that we append under this key come to this claim. */
  carries(key: string): boolean;
}

/** The offset at which a claim's reader goes on: the group's own, or else the oldest that is kept. */
export function startOffset({ first, committed = 0 }: Pick<Claim, 'first' | 'committed'>): number {
  return Math.max(first, committed);
}

/** What one checkpoint stores for a market. `Log.entries` reads the `entries` back. */
export interface CheckpointWrite {
  readonly market: string;
  readonly checkpoint: string;
  readonly entries: readonly (readonly [key: string, text: string])[];
}

/** A claim on the ticks, and so on the markets whose ticks they are. */
export interface TickClaim extends Claim {
  /** Whether this claim runs a market. Markets that have never ticked all belong to one claim. */
  holds(market: string): boolean;
  /** False until a market's first tick has shown which claim it belongs to. */
  isPlaced(market: string): boolean;
  /** Call it at a market's first tick. The market is then held here, unless another was first. */
  place(market: string): Promise<void>;
  /** The reason to give for rejecting a tick of a market that another claim holds. */
  misplaced(market: string): string;
  /**
   * Waits until all that was appended is safe, then stores checkpoints and commits the offset.
   * True means that whoever holds these markets next will find them. False is worth a retry.
   */
  save(offset: number, writes: readonly CheckpointWrite[]): Promise<boolean>;
}

export interface LogStatus {
  /** Why the log cannot be read or written, as a sentence. */
  readonly trouble?: string;
  /** How appending is going, for a log that can fall behind. */
  readonly writing?: { readonly depth: number; readonly failing: boolean };
}

/** What the service reads and writes: Kafka, or memory. It waits out its own outages. */
export interface Log {
  /** Whether records outlive the process. If not, only the service's own sources write ticks. */
  readonly durable: boolean;
  /** Call it before appending. By default it prepares the topics that every service needs. */
  open(topics?: readonly Topic[]): Promise<void>;
  /** Queues a record. `flush` tells of failure. */
  append(topic: Topic, record: NewRecord): void;
  /** Puts a command among a market's ticks, where only this service's group will see it. */
  appendCommand(market: string, command: string): Promise<void>;
  /** Resolves when all that was appended, but for the newest `backlog` records, is safe. */
  flush(backlog?: number): Promise<void>;
  /** The claims of this service's own group, as they come. Unsubscribing leaves the group. */
  consumeTicks(): Observable<TickClaim>;
  /** The same for a group that has offsets of its own, such as `influx`. */
  consume(group: string, sources: readonly Source[]): Observable<Claim>;
  /** The same, but one process gets all the claims, and none waits for another to be read. */
  consumeTogether(group: string, sources: readonly Source[]): Observable<Claim>;
  /** For each claim on a source, how far a group has committed and where it ends now. */
  progress(group: string, source: Source): Promise<{ committed: number; end: number }[]>;
  /** Checks that a source exists, and says where a group that has never read it is to start. */
  prepare(group: string, source: Source, from: 'earliest' | 'latest'): Promise<void>;
  /** Moves a group's offset to the end, unless some process is reading for it now. */
  skipToEnd(group: string, topic: Topic): Promise<void>;
  /** Reads what other processes have stored. `checkpoint`, `markets` and `entries` then see it. */
  refresh(): Promise<void>;
  checkpoint(market: string): string | undefined;
  /** Every market that has a checkpoint, whether or not it is still watched. */
  markets(): string[];
  /** The small texts kept beside a market's checkpoint, whose keys begin with a prefix. */
  entries(market: string, prefix: string): string[];
  putEntry(market: string, key: string, text: string): Promise<void>;
  status(): LogStatus;
  /** Drops what is still queued, so `flush` first. */
  close(): Promise<void>;
}
