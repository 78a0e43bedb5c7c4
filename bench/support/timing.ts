/** CPU seconds of this process, with its collector and compiler threads, but not time spent waiting. */
export function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Runs the contenders in turn, again and again, so that a slow spell of the machine hits them all. */
export async function interleaved<Result>(
  rounds: number,
  contenders: readonly (() => Result | Promise<Result>)[],
): Promise<Result[][]> {
  const results = contenders.map((): Result[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, run] of contenders.entries()) results[i].push(await run());
  }
  return results;
}

/** Each contender's least time: noise only ever adds to work that is the same in every round. */
export async function fastest(
  rounds: number,
  contenders: readonly (() => number | Promise<number>)[],
): Promise<number[]> {
  return (await interleaved(rounds, contenders)).map((times) => Math.min(...times));
}

export function percentile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)];
}

export const median = (values: ArrayLike<number>): number => percentile(values, 0.5);
