// What commit f074f7f stored, on made-up data. make-samples.ts had that build write it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import type { Alert } from '../../src/monitor/alerts/alert.js';
import type { Reading } from '../../src/monitor/reading.js';
import { temporaryFolder } from '../support/servers/process.js';

export const samplePath = (name = '') =>
  fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

export const readSample = (name: string) =>
  JSON.parse(gunzipSync(readFileSync(samplePath(`${name}.json.gz`))).toString());

/** Lines of JSON. `before` ends in an open step; `after` finishes it, and the next. */
export const releasedTicks = (): { before: string[]; after: string[] } => readSample('ticks');

/** `defaults` names no monitors. `papers` has the swap-heston and fisher-garch sets. */
export type Desk = 'defaults' | 'papers';

interface Stopped {
  /** The configuration, less its `kafka` section, or its history and checkpoint file. */
  config: { markets: { us: object } };
  /** /api/latest just before the stop. */
  latest: { readings: Reading[]; alerts: Alert[] };
  /** The alerts that were sent as firing and had not resolved. */
  firing: Alert[];
  /** What that build published when it was started again and given the `after` ticks. */
  next: { readings: Reading[]; alerts: Alert[] };
}

function withReference({ config }: Stopped, more = {}) {
  const us = { bonds: samplePath('bonds.csv'), cpi: samplePath('cpi.csv'), ...more };
  return { ...config, markets: { us: { ...us, positions: samplePath('positions.csv') } } };
}

/**
 * A desk on Kafka, stopped after the `before` ticks, which are the ticks topic from offset 0.
 * `records` are its checkpoints topic from offset 0, keyed for the given group and ticks topic.
 */
export function releasedTopic(desk: Desk, group: string, ticksTopic: string) {
  const sample: Stopped & { records: { key: string; value: string | null }[] } = readSample(
    `topic-${desk}`,
  );
  const records = sample.records.map(({ key, value }) => ({
    key: key.replace('v1/GROUP/TICKS/', `v1/${group}/${ticksTopic}/`),
    value,
  }));
  return { ...sample, config: withReference(sample), records };
}

/** A desk without Kafka, in a new folder: its checkpoint file, and a history of these ticks. */
export function releasedFile(desk: Desk, ticks: string[]) {
  const sample: Stopped & { text: string } = readSample(`file-${desk}`);
  const folder = temporaryFolder('released');
  const [file, history] = [join(folder, 'checkpoints'), join(folder, 'ticks.jsonl')];
  writeFileSync(file, sample.text);
  writeFileSync(history, `${ticks.join('\n')}\n`);
  return {
    ...sample,
    file,
    config: { ...withReference(sample, { history }), checkpoints: { file } },
  };
}

/** Repeats the statements and writes by which the `defaults` desk on Kafka filled its database. */
export async function restoreReleasedSeries(influxUrl: string, database: string) {
  for (const { method, url, body } of readSample('influx')) {
    const answer = await fetch(influxUrl + url.replaceAll('DB_NAME', database), {
      method,
      headers: url.startsWith('/query')
        ? { 'content-type': 'application/x-www-form-urlencoded' }
        : {},
      body: body ? body.replaceAll('DB_NAME', database) : undefined,
    });
    if (!answer.ok) throw new Error(`${url}: ${await answer.text()}`);
  }
}
