import type { Lease } from '../../transport/kafka/lease.js';
import { isOutage } from '../../transport/kafka/outages.js';

/** A commit that an outage or a rebalance prevents costs only repeats, so it is no fault. */
export async function commitWhenPossible(lease: Lease, offset: number): Promise<boolean> {
  try {
    await lease.commit(offset);
    return true;
  } catch (error) {
    if (lease.signal.aborted || isOutage(error)) return false;
    throw error;
  }
}
