import type { Command } from 'commander';
import { createKafka } from '../../transport/kafka/client.js';
import { kafkaSettingsSchema } from '../../transport/kafka/settings.js';
import { TickPublisher } from '../publish/tick-publisher.js';
import { SIMULATED_HEADER } from '../../sources/simulator/settings.js';
import { printable } from '../terminal/printer.js';
import { InputError, validated } from '../../market/input-error.js';
import { loadConfig } from '../../service/config/load-config.js';
import { printNote, withReadingHints } from '../file-options.js';
import { dayOption, positiveOption, withExamples } from '../options.js';
import { eventsInFiles, simulatorEvents, type SourceFlags } from '../publish/sources.js';

interface Flags extends SourceFlags {
  readonly config?: string;
  readonly brokers?: string;
}

const USUAL_BROKERS = ['localhost:9092'];

export function register(program: Command): void {
  const command = program
    .command('publish')
    .description('send files, or the simulated market, to Kafka as ticks')
    .argument('[files...]', 'ticks, tables or CPI; with none, the simulated market until Ctrl-C')
    .option('--config <file>', 'for its kafka, markets and simulator sections')
    .option('--brokers <list>', `host:port, comma-separated (default: ${USUAL_BROKERS.join()})`)
    .option('--market <name>', 'of tables that do not say', 'us')
    .option('--cpi <file>', 'monthly CPI, each month sent at its release')
    .option(
      '--speed <n>',
      'files: n times real time (default: no pauses); simulator: n times its usual pace',
      positiveOption,
    )
    .option('--to <date>', 'stop after this day', dayOption)
    .action(publish);
  withExamples(
    withReadingHints(command),
    'publish yields.csv --cpi cpi.csv --brokers localhost:9092',
    'publish yields.csv --speed 86400      # a day each second',
    'publish --to 2008-12-31               # the simulated market',
  );
}

async function publish(files: string[], flags: Flags): Promise<void> {
  const config = loadConfig(flags.config);
  const simulated = files.length === 0 && flags.cpi === undefined;
  const brokers = flags.brokers?.split(',').map((broker) => broker.trim());
  const given = validated(kafkaSettingsSchema, { brokers: brokers ?? USUAL_BROKERS }, '--brokers');
  const settings = { ...(config.kafka ?? given), ...(brokers && { brokers }) };

  const logger = { debug: () => undefined, warn: (_: object, text: string) => printNote(text) };
  const kafka = createKafka(settings, logger);

  const stop = new AbortController();
  const events = simulated
    ? simulatorEvents(kafka, config, flags, stop.signal)
    : await eventsInFiles(files, config, flags, stop.signal);
  const headers = simulated ? { [SIMULATED_HEADER]: 'true' } : undefined;
  const publisher = await TickPublisher.open(kafka, config.markets, headers);
  if (simulated) printNote('sending the SIMULATED market; watch it with "simulator: {}" set');
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort());

  let rejected = 0;
  try {
    for await (const event of events) {
      if (event.type !== 'unreadable') await publisher.publish(event);
      else
        process.stderr.write(
          printable(`rejected ${++rejected}: ${event.place}: ${event.reason}\n`),
        );
    }
    // Closing a day that was cut short would make the rest of its file late.
    const cutShort = stop.signal.aborted && !simulated;
    for (const market of cutShort ? [] : await publisher.closeSteps(Date.now())) {
      printNote(`${market} has not closed yet, so its last step is left open`);
    }
    await publisher.flush();
    const { ticks, records } = publisher.sent;
    const summary = `Sent ${ticks} ticks in ${records} records to ${publisher.topic}`;
    process.stdout.write(`${summary}${rejected > 0 ? `; ${rejected} rejected` : ''}\n`);
    if (cutShort) throw new Error('stopped before the end of the files');
    if (records === 0) throw new InputError('there was no tick to send');
  } finally {
    await publisher.close();
  }
}
