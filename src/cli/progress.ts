import { SingleBar } from 'cli-progress';

export interface Progress {
  update(done: number, total: number, detail?: string): void;
  stop(): void;
}

/** A bar on standard error. Where that is not a terminal, it prints a line every few seconds. */
export function progressBar(label: string): Progress {
  const bar = new SingleBar({
    format: `${label} [{bar}] {percentage}% {detail}`,
    barsize: 30,
    noTTYOutput: true,
    notTTYSchedule: 5_000,
    linewrap: true,
  });
  let started = false;
  return {
    update(done, total, detail = '') {
      if (!started) bar.start(total, done, { detail });
      started = true;
      bar.setTotal(total);
      bar.update(done, { detail });
    },
    stop: () => bar.stop(),
  };
}
