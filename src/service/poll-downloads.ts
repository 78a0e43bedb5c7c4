import { setTimeout as sleep } from 'node:timers/promises';
import { downloadedFiles } from '../sources/download/cache.js';
import { download } from '../sources/download/download.js';
import { mergeReference, readFiles } from '../sources/files/read-files.js';
import { encodeEvent } from '../market/decode.js';
import type { Snapshot } from '../market/events.js';
import { InputError, messageOf } from '../market/input-error.js';
import type { Reading } from '../monitor/reading.js';
import { changesBetween } from '../monitor/setup.js';
import type { Config } from './config/load-config.js';
import type { Context } from './context.js';
import { digestOfFiles } from './history-files.js';
import type { LiveMarket } from './live-market.js';
import type { Logger } from './logger.js';
import type { FileFlags } from './market-plan.js';
import { sendCommand } from './records.js';

/** How soon to look again while another process has the market, or it is being restored. */
const WAIT_FOR_MARKET_MS = 1_000;

/** Polling with an empty cache begins by filling it, in time for the warm-up. */
export async function downloadFirst(
  { download: { pollMinutes, mirror }, marketSections }: Config,
  flags: FileFlags,
  logger: Logger,
  signal: AbortSignal,
): Promise<void> {
  if (pollMinutes === undefined) return;
  const named = [flags, marketSections.get('us') ?? {}] as FileFlags[];
  if (named.some(({ history, bonds, cpi }) => history?.length || bonds || cpi)) {
    throw new InputError(
      'download.pollMinutes: downloads are never mixed with files given by name',
    );
  }
  if (downloadedFiles().length > 0) return;
  logger.info('downloading history, since there is none yet');
  const { failures } = await download({ mirror, signal });
  if (downloadedFiles().length === 0) throw new Error(`cannot download history: ${failures[0]}`);
  for (const failure of failures) logger.warn(`download: ${failure}`);
}

/** Asks the publishers for each new day, and puts it in the stream like any other ticks. */
export async function pollDownloads(
  markets: () => LiveMarket[],
  { config, log, logger, signal }: Context,
): Promise<void> {
  const { pollMinutes, mirror } = config.download;
  if (pollMinutes === undefined) return;
  const findMarket = (): LiveMarket | undefined => markets().find(({ plan }) => plan.downloaded);
  /** By instrument: a day's nominal and real yields can come in different polls. */
  const sentUntil = new Map<string, number>();
  let digest: string | undefined;

  async function poll(since: number | undefined): Promise<void> {
    const { failures } = await download({ since, mirror, signal });
    for (const failure of failures) logger.warn(`download: ${failure}`);
    const paths = downloadedFiles();
    const fresh = await digestOfFiles(paths);
    if (fresh === digest) return;
    const { inputs, reference } = await readFiles(paths, { markets: config.markets });
    const days: Snapshot[] = [];
    for await (const batch of inputs) days.push(...batch.filter((one) => one.type === 'snapshot'));

    const live = findMarket();
    if (!live) return;
    digest = fresh;
    const { market, setup: old } = live.engine;
    const setup = { ...old, reference: mergeReference(reference, old.reference) };
    if (changesBetween(old, setup).length > 0) {
      await sendCommand(log, { type: 'command', command: 'reload', market, setup });
    }
    const opensAt = firstOpenTime([...live.engine.latest.values()]);
    for (const day of days) {
      const ticks = day.ticks.filter(
        ({ time, instrument }) => time >= opensAt && time > (sentUntil.get(instrument.id) ?? 0),
      );
      for (const { time, instrument } of ticks) sentUntil.set(instrument.id, time);
      if (ticks.length > 0)
        log.append('ticks', { key: day.market, value: encodeEvent({ ...day, ticks }) });
    }
  }

  for (;;) {
    const live = findMarket();
    if (live) {
      const [latest] = live.engine.latest.values();
      try {
        await poll(latest && Number(latest.step.slice(0, 4)));
      } catch (error) {
        signal.throwIfAborted();
        logger.warn({ error: messageOf(error) }, 'cannot poll for new days');
      }
    }
    await sleep(live ? 60_000 * pollMinutes : WAIT_FOR_MARKET_MS, undefined, { signal });
  }
}

/** An open step still takes quotes of its own time; a closed one does not. */
function firstOpenTime(latest: readonly Reading[]): number {
  return Math.max(0, ...latest.map(({ time, final }) => Date.parse(time) + Number(final)));
}
