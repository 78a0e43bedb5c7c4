import { messageOf } from '../../market/input-error.js';
import { type CheckpointWrite, startOffset, type TickClaim } from '../log.js';
import { KafkaClaim } from './claim.js';
import { isOutage, rootCause } from './faults.js';

/** Its owner also looks after the markets that have never ticked, so that their silence is noticed. */
export const FIRST_PARTITION = 0;

/** A partition of the ticks topic. A market's home is the partition where its first tick was seen. */
export class KafkaTickClaim extends KafkaClaim implements TickClaim {
  private term = 0;
  private lastCommit = startOffset(this);
  private holdsUnplaced = false;

  /** The commit proves that the partition was still ours once we had our term. */
  async takeOver(): Promise<void> {
    const { checkpoints } = this.connections;
    const term = await checkpoints.claim();
    await this.lease.commit(this.lastCommit);
    this.term = term;
    await checkpoints.refresh();
  }

  holds(market: string): boolean {
    const home = this.connections.checkpoints.homeOf(market);
    const holds = (home ?? FIRST_PARTITION) === this.lease.partition;
    this.holdsUnplaced ||= holds && home === undefined;
    return holds;
  }

  isPlaced(market: string): boolean {
    return this.connections.checkpoints.homeOf(market) !== undefined;
  }

  async place(market: string): Promise<void> {
    const { checkpoints } = this.connections;
    const { partition } = this.lease;
    const home = await this.retrying(() => checkpoints.settleHome(market, partition));
    if (home !== partition || partition === FIRST_PARTITION) return;
    // Take a new term, to outrank what the first partition's owner saved before this first tick.
    await this.retrying(() => this.takeOver());
  }

  misplaced(market: string): string {
    const home = this.connections.checkpoints.homeOf(market);
    return `market ${market} lives in partition ${home}, and has turned up in partition ${this.lease.partition} too; key every record by its market`;
  }

  async save(offset: number, writes: readonly CheckpointWrite[]): Promise<boolean> {
    const { checkpoints, kafka } = this.connections;
    const unplaced = writes.filter(({ market }) => !this.isPlaced(market));
    await this.connections.flush();
    try {
      for (const { market, checkpoint, entries } of writes) {
        this.signal.throwIfAborted();
        await checkpoints.put(market, entries);
        await checkpoints.save(market, this.term, checkpoint);
      }
      if (unplaced.length > 0) await checkpoints.refresh();
      await this.lease.commit(offset);
      this.lastCommit = offset;
      return unplaced.every(({ market }) => this.holds(market));
    } catch (error) {
      if (this.signal.aborted) return false;
      if (!isOutage(error)) throw new Error(`cannot go on: ${messageOf(error)}`, { cause: error });
      kafka.logger.warn({ error: rootCause(error).message }, 'cannot checkpoint yet');
      return false;
    }
  }

  protected override async poll(): Promise<void> {
    await super.poll();
    if (this.holdsUnplaced) await this.connections.checkpoints.refresh();
    this.holdsUnplaced = false;
  }
}
