import { type Command, InvalidArgumentError, Option } from 'commander';
import { ReplaySubject } from 'rxjs';
import { loadModel } from '../../sources/parameter-files.js';
import { InputError, messageOf } from '../../market/input-error.js';
import { withPremiums } from '../../market/market.js';
import { type Config, loadConfig, secretsOf } from '../../service/config/load-config.js';
import { monitorsOf } from '../../service/default-monitors.js';
import { createLog, scrubber } from '../../service/logger.js';
import type { FileFlags } from '../../service/market-plan.js';
import { runService } from '../../service/run.js';
import { type PremiumsFlag, withReadingHints, withReferenceFiles } from '../file-options.js';
import { jsonPrinter, tablePrinter } from '../terminal/live-readings.js';
import { refuseArguments, repeated, wholeNumberOption, withExamples } from '../options.js';

interface Flags extends FileFlags, PremiumsFlag {
  readonly config?: string;
  readonly model?: string[];
  readonly port?: number;
  readonly simulate?: boolean;
  readonly json?: boolean;
}

/** A connection to a server that has gone can keep the process alive after its work is done. */
const EXIT_GRACE_MS = 200;

export function register(program: Command): void {
  const command = program
    .command('run')
    .summary('run the monitor and serve its live page')
    .description(
      'Run the monitor and serve its live page. Ticks come from Kafka if the configuration has it; otherwise from --history, from what "download" has fetched, or from a simulated market.',
    )
    .option('--config <file>', 'a YAML configuration')
    .option('--history <file...>', 'files to warm up on')
    .addOption(
      new Option(
        '--model <id>',
        'a parameter set or the path of one, in place of the default monitors (repeatable)',
      )
        .argParser(repeated)
        .conflicts('config'),
    )
    .option('--port <number>', 'of the page and the stream (default: 8080; 0 for any)', portOption);
  withReferenceFiles(command, { positions: true })
    .addOption(
      new Option('--simulate', 'run the simulated market, with no Kafka and no files').conflicts([
        'history',
        'bonds',
        'cpi',
        'positions',
      ]),
    )
    .option('--json', 'print every reading as a line of JSON');
  refuseArguments(command, '--history for files of quotes, or --config for a configuration');
  withExamples(
    withReadingHints(command),
    'run',
    'run --history yields.csv --model afns-cv/us-2025 --bonds tips.csv --cpi cpi.csv',
    'run --config streams/kafka.yaml',
  ).action(run);
}

async function run({ config: path, model, port, simulate, json, ...files }: Flags): Promise<void> {
  function readConfig(): Config {
    let config = loadConfig(path);
    if (port !== undefined) config = { ...config, http: { ...config.http, port } };
    config = { ...config, markets: withPremiums(config.markets, files.premiums) };
    if (model) config = withModels(config, model);
    return simulate ? simulatedOnly(config) : config;
  }
  // One that comes while the files are first read is kept until the service can reload.
  const hangUps = new ReplaySubject<void>(1);
  process.on('SIGHUP', () => hangUps.next());
  const config = readConfig();
  const secrets = secretsOf(config);
  const log = createLog(config.log, secrets);
  const printer = json ? jsonPrinter(process.stdout, log) : tablePrinter(process.stdout);

  const stop = new AbortController();
  // Handled every time: npm passes on a signal that the terminal has already sent to us.
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => stop.abort());
  try {
    const { print, onServing } = printer;
    await runService(config, {
      files,
      logger: log,
      print,
      onServing,
      signal: stop.signal,
      readConfig,
      hangUps,
    });
  } catch (error) {
    if (error === stop.signal.reason) return;
    const message = scrubber(secrets)(messageOf(error));
    throw new (error instanceof InputError ? InputError : Error)(message);
  } finally {
    await printer.close();
    setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
  }
}

function withModels(config: Config, models: readonly string[]): Config {
  const monitors = monitorsOf(models, loadModel);
  const stray = monitors.find(({ market }) => !config.markets.has(market));
  if (!stray) return { ...config, monitors };
  throw new InputError(`${stray.model} is for market ${stray.market}, which needs a configuration`);
}

function simulatedOnly(config: Config): Config {
  const simulator = config.simulator ?? { seed: 1, speed: 1 };
  return { ...config, simulator, kafka: undefined, feeds: [], download: { use: false } };
}

function portOption(text: string): number {
  const port = wholeNumberOption(text);
  if (port > 65_535) throw new InvalidArgumentError('A port is at most 65535.');
  return port;
}
