import { SingleBar } from 'cli-progress';

export interface Progress {
  update(done: number, total: number, detail?: string): void;
  stop(): void;
}

const BAR_SIZE = 30;
const LINE_EVERY_MS = 2_000;

/** A bar on standard error. Where that is not a terminal, it prints a line every few seconds. */
export function progressBar(label: string): Progress {
  return process.stderr.isTTY ? terminalBar(label) : progressLines(label);
}

function terminalBar(label: string): Progress {
  const bar = new SingleBar({
    format: `${label} [{bar}] {percentage}% {detail}`,
    barsize: BAR_SIZE,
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

/** The library prints its lines from a timer, which never fires during a long computation. */
function progressLines(label: string): Progress {
  let printedAt = -Infinity;
  let unprinted = '';
  const flush = (): void => {
    process.stderr.write(unprinted);
    unprinted = '';
    printedAt = performance.now();
  };
  return {
    update(done, total, detail = '') {
      const share = total > 0 ? done / total : 1;
      const bar = '='.repeat(Math.round(BAR_SIZE * share)).padEnd(BAR_SIZE, '-');
      unprinted = `${label} [${bar}] ${Math.floor(100 * share)}% ${detail}\n`;
      if (performance.now() - printedAt >= LINE_EVERY_MS) flush();
    },
    stop: flush,
  };
}
