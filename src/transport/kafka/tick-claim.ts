import { messageOf } from '../../market/input-error.js';
import { type Saving, startOffset, type TickClaim } from '../log.js';
import { KafkaClaim } from './claim.js';
import { isOutage, rootCause } from './faults.js';

/** Its owner also looks after the markets that have never ticked, so that their silence is noticed. */
export const FIRST_PARTITION = 0;

/** A partition of the ticks topic. A market's home is the partition where its first tick was seen. */
export class KafkaTickClaim extends KafkaClaim implements TickClaim {
  private term = 0;
  private lastCommit = startOffset(this);
  private hasHomeless = false;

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
    this.hasHomeless ||= holds && home === undefined;
    return holds;
  }

  isPlaced(market: string): boolean {
    return this.connections.checkpoints.homeOf(market) !== undefined;
  }

  async place(market: string): Promise<void> {
    const { checkpoints } = this.connections;
    const { partition } = this.lease;
    const home = await this.patiently(() => checkpoints.settleHome(market, partition));
    if (home !== partition || partition === FIRST_PARTITION) return;
    // Our checkpoints must outrank any that the first partition's owner wrote while it had none.
    await this.patiently(() => this.takeOver());
  }

  misplaced(market: string): string {
    const home = this.connections.checkpoints.homeOf(market);
    return `market ${market} lives in partition ${home}, and has turned up in partition ${this.lease.partition} too; key every record by its market`;
  }

  async save(offset: number, savings: readonly Saving[]): Promise<boolean> {
    const { checkpoints, kafka } = this.connections;
    const homeless = savings.filter(({ market }) => !this.isPlaced(market));
    await this.connections.flush();
    try {
      for (const { market, checkpoint, entries } of savings) {
        this.signal.throwIfAborted();
        await checkpoints.put(market, entries);
        await checkpoints.save(market, this.term, checkpoint);
      }
      if (homeless.length > 0) await checkpoints.refresh();
      await this.lease.commit(offset);
      this.lastCommit = offset;
      return homeless.every(({ market }) => this.holds(market));
    } catch (error) {
      if (this.signal.aborted) return false;
      if (!isOutage(error)) throw new Error(`cannot go on: ${messageOf(error)}`, { cause: error });
      kafka.logger.warn({ error: rootCause(error).message }, 'cannot checkpoint yet');
      return false;
    }
  }

  protected override async poll(): Promise<void> {
    await super.poll();
    if (this.hasHomeless) await this.connections.checkpoints.refresh();
    this.hasHomeless = false;
  }
}
