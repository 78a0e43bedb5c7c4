import type { SinkPlan } from '../../sinks/delivery/deliver.js';
import type { Log } from '../../transport/log.js';

/** Stands in the place of a market's name, since sinks serve every market. */
const ALL_MARKETS = '*';
/** The entry that names, one to a line, the sinks that start at the end and are in use. */
const IN_USE = 'sinks-v1';

/**
 * Sets where each sink starts. A webhook's offset outlives its removal, so one that is added again
 * is moved to the end, or it would page for every alert in between.
 */
export async function prepareOffsets(plans: readonly SinkPlan[], log: Log): Promise<void> {
  await log.refresh();
  // Earlier releases kept no such entry, and their webhooks go on from their offsets.
  const before = log.entries(ALL_MARKETS, IN_USE).at(0);
  for (const { name, topics, from } of plans) {
    const isAdded = from === 'latest' && before?.split('\n').includes(name) === false;
    for (const topic of topics) {
      if (isAdded) await log.skipToEnd(name, topic);
      await log.prepare(name, topic, from);
    }
  }
  const now = plans.flatMap(({ name, from }) => (from === 'latest' ? `${name}\n` : [])).join('');
  if (now !== (before ?? '')) await log.putEntry(ALL_MARKETS, IN_USE, now);
}
