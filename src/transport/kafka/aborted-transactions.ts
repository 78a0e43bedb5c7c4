/** A record as kafkajs decodes it. Consumers step over control records. */
export interface FetchedRecord {
  readonly offset: string;
  isControlRecord: boolean;
  readonly batchContext?: {
    readonly producerId: string;
    readonly inTransaction: boolean;
    readonly isControlBatch: boolean;
  };
}

export interface AbortedTransaction {
  readonly producerId: string;
  readonly firstOffset: string;
}

/** Marks the records of aborted transactions as control records, so that nobody reads them. */
export function hideAborted(
  records: readonly FetchedRecord[],
  transactions: readonly AbortedTransaction[],
): void {
  // The broker lists them in the order that they ended.
  const toCome = transactions.toSorted((a, b) => Number(a.firstOffset) - Number(b.firstOffset));
  const aborting = new Set<string>();
  let next = 0;
  for (const record of records) {
    while (next < toCome.length && Number(toCome[next].firstOffset) <= Number(record.offset)) {
      aborting.add(toCome[next++].producerId);
    }
    const batch = record.batchContext;
    if (!batch?.inTransaction) continue;
    if (batch.isControlBatch) aborting.delete(batch.producerId);
    else if (aborting.has(batch.producerId)) record.isControlRecord = true;
  }
}
