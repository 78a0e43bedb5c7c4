import type { Writable } from 'node:stream';
import { serialise } from '../../monitor/json/serialise.js';
import { formatTenor } from '../../market/instrument.js';
import type { Reading } from '../../monitor/reading.js';
import { fixed, percent } from '../table.js';

export interface LivePrinter {
  readonly print: (reading: Reading) => void;
  readonly onServing?: (url: string) => void;
  close(): Promise<void>;
}

/** A reader that has stopped reading must not fill our memory. */
const BUFFER_BYTES = 16 * 2 ** 20;
const LAST_WRITE_MS = 2_000;
const REFRESH_MS = 1_000;
const ROWS_PER_HEADING = 15;

const flushed = (out: Writable): Promise<void> =>
  new Promise((done) => {
    setTimeout(done, LAST_WRITE_MS).unref();
    out.write('', () => done());
  });

export function jsonPrinter(out: Writable, log: { warn(message: string): void }): LivePrinter {
  let skipping = false;
  return {
    print(reading) {
      const isFull = out.writableLength > (reading.final ? 2 : 1) * BUFFER_BYTES;
      if (!isFull) out.write(`${serialise(reading)}\n`);
      else if (!skipping) log.warn('standard output is not being read: skipping readings');
      skipping = isFull || (skipping && out.writableLength > BUFFER_BYTES / 2);
    },
    close: () => flushed(out),
  };
}

/** Each monitor's newest reading, once a second at most. */
export function tablePrinter(out: Writable & { isTTY?: boolean }): LivePrinter {
  const fresh = new Map<string, Reading>();
  let [rows, width] = [0, 'monitor'.length];
  // On a screen, the log's line about the page scrolls away within seconds.
  let reminder = '';
  const line = ([time, monitor, ...figures]: string[], health: string): string =>
    `${[time.padEnd(16), monitor.padEnd(width), ...figures.map((cell) => cell.padStart(11)), health].join('  ')}\n`;

  function refresh(): void {
    const widest = Math.max(width, ...[...fresh.keys()].map((name) => name.length));
    if (widest > width) [rows, width] = [0, widest];
    if (fresh.size === 0 || out.writableLength > BUFFER_BYTES) return;
    let text = '';
    if (rows === 0) {
      text += line(['time (UTC)', 'monitor', 'deflation', 'deflation', 'floor value'], 'health');
    }
    for (const reading of fresh.values()) {
      const { health, simulated } = reading;
      text += line(cellsOf(reading), `${health.status}${simulated ? ' (simulated)' : ''}`);
    }
    rows = rows + fresh.size >= ROWS_PER_HEADING ? 0 : rows + fresh.size;
    out.write(rows === 0 ? text + reminder : text);
    fresh.clear();
  }

  const timer = setInterval(refresh, REFRESH_MS).unref();
  return {
    print: (reading) => void fresh.set(reading.monitor, reading),
    onServing(url) {
      if (out.isTTY) reminder = `\nthe live page is at ${url}; Ctrl-C stops it\n`;
    },
    close() {
      clearInterval(timer);
      refresh();
      return flushed(out);
    },
  };
}

function cellsOf({ time, monitor, horizons }: Reading): string[] {
  const [near, far] = [1, 5].map((wanted) =>
    horizons.reduce((best, next) =>
      Math.abs(next.years - wanted) < Math.abs(best.years - wanted) ? next : best,
    ),
  );
  const cell = (years: number, figure: string): string =>
    `${formatTenor(years)} ${figure.padStart(7)}`;
  return [
    time.slice(0, 16).replace('T', ' '),
    monitor,
    cell(near.years, percent(near.deflation)),
    cell(far.years, percent(far.deflation)),
    cell(far.years, fixed(far.floorValue, 3)),
  ];
}
