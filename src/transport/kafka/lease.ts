import type { KafkaMessage } from './client.js';

/** The right to work on one partition, from one rebalance to the next. */
export interface Lease {
  readonly topic: string;
  readonly partition: number;
  /** How many partitions came with the same rebalance, this one included. */
  readonly peers: number;
  /** Aborted when the partition is lost. */
  readonly signal: AbortSignal;
  /** Stores the group's next offset. It rejects unless the broker still counts us a member. */
  commit(offset: number): Promise<void>;
  /**
   * Resolves once the partition is sure to be ours still, which is at once unless this process has
   * been frozen or cut off. It rejects if the partition is lost. Await it before publishing.
   */
  confirm(): Promise<void>;
  /** Stops or resumes the fetching of this partition alone. */
  pause(paused: boolean): void;
  /** Gives this lease up for a new one on the same partition. */
  reopen(): void;
}

export interface PartitionWorker {
  /** The first offset wanted. The group's committed offset if left out. */
  readonly from?: number;
  /** Holds the partition back until it resolves. `high` is the partition's next offset. */
  handle(messages: readonly KafkaMessage[], high: number): Promise<void>;
  /** Told the offset after each batch, even one that held only markers or aborted records. */
  fetched?(next: number): void;
}

export interface Subscription {
  readonly group: string;
  readonly topics: string[];
  /** How long the group waits for a silent member before others take over. */
  readonly sessionTimeoutMs: number;
  /** Whether one member is to have every partition. The others then stand by. */
  readonly together?: boolean;
  /** Called for each partition after each rebalance, and again if an outage breaks it off. */
  open(lease: Lease): Promise<PartitionWorker>;
}
