import { alertCsv, alertTable } from '../terminal/alerts.js';
import { csvPrinter, jsonLines, type Printer } from '../terminal/printer.js';
import { type Printers, printStream } from '../terminal/print-stream.js';
import { readingColumns } from '../terminal/reading-columns.js';
import { type Day, formatDay } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import type { ReferenceData } from '../../market/reference-data.js';
import type { AlertRule } from '../../monitor/alerts/rules.js';
import { Engine } from '../../monitor/engine.js';
import type { Reading } from '../../monitor/reading.js';
import { pipeline } from '../../pipeline/pipeline.js';
import { printNote, readCommandFiles } from '../file-options.js';
import { checkReference, suggestNewerModel } from './advice.js';
import { type Plan, planOf, type ReplayFlags } from './plan.js';

export async function replay(files: readonly string[], flags: ReplayFlags): Promise<void> {
  const { from = -Infinity, to = Infinity } = flags;
  if (from > to) throw new InputError('--from is later than --to');
  const { plan, rules, ...alerting } = await planWithAlerts(files, flags);
  const fit = flags.fit ? (await import('./fit-printer.js')).fitPrinter(plan, flags) : undefined;
  const { markets, market, monitors } = { ...plan, ...fit };
  const { inputs, reference } = await readCommandFiles(plan.paths, plan.reading);
  checkReference(reference, plan);
  suggestNewerModel(plan);
  const printers = rules
    ? alerting
    : (fit ?? { readings: await readingPrinter(plan, reference, flags) });

  const engine = new Engine({ market, monitors, reference, rules });
  const provisional = Boolean(flags.everyTick || flags.alerts);
  const steps = { first: Infinity, last: -Infinity, wanted: 0 };
  engine.select((final, step) => {
    steps.first = Math.min(steps.first, step);
    steps.last = Math.max(steps.last, step);
    const isWanted = (final || provisional) && step >= from && step <= to;
    if (isWanted) steps.wanted++;
    return isWanted;
  });
  // A weekly monitor passes --to some days before a daily one beside it.
  const lastNeeded = to + (monitors.length > 1 ? 7 : 0);
  const rejected = await printStream(
    inputs,
    pipeline(markets, engine),
    printers,
    flags,
    () => steps.last > lastNeeded,
  );
  if (steps.wanted === 0) explainSilence(plan, steps, to, rejected);
}

/** The configuration's schemas are loaded only for --alerts. */
async function planWithAlerts(
  files: readonly string[],
  flags: ReplayFlags,
): Promise<Printers & { plan: Plan; rules?: readonly AlertRule[] }> {
  if (flags.alerts === undefined) return { plan: planOf(files, flags) };
  const { alertConfig, rulesToReplay } = await import('./alert-rules.js');
  const config = alertConfig(flags.alerts);
  const plan = planOf(files, flags, config);
  const rules = rulesToReplay(config.alerts, plan.monitors);
  const alerts = flags.json
    ? jsonLines
    : flags.csv
      ? alertCsv()
      : alertTable(rules.map(({ name }) => name));
  return { plan, alerts, rules };
}

async function readingPrinter(
  plan: Plan,
  reference: ReferenceData,
  flags: ReplayFlags,
): Promise<Printer<Reading>> {
  if (flags.json) return jsonLines;
  const { from = -Infinity, to = Infinity } = flags;
  const [{ settings, model }] = plan.monitors;
  const cusips = reference.bonds
    .filter((bond) => bond.kind === 'tips' && bond.maturity >= from && bond.datedDate <= to)
    .map(({ cusip }) => cusip);
  const shape = {
    settings,
    stateNames: model.stateNames,
    cusips,
    hasBook: Boolean(reference.positions),
    readsOptions: model.optionMeasure !== undefined || model.joint !== undefined,
    hasLiquidity: model.liquidity !== undefined,
  };
  if (flags.csv) return csvPrinter(readingColumns(shape));
  const { readingTable } = await import('./reading-table.js');
  return readingTable(shape, Boolean(flags.everyTick));
}

function explainSilence(
  { monitors, market }: Plan,
  { first, last }: { first: Day; last: Day },
  to: Day,
  rejected: boolean,
): void {
  if (first <= last) {
    if (to < first) return printNote(`--to is before the first step, ${formatDay(first)}`);
    return printNote(
      `no step lies between --from and --to: those read run from ${formatDay(first)} to ${formatDay(last)}`,
    );
  }
  const [{ model }] = monitors;
  const lead = rejected ? 'apart from what was rejected, ' : '';
  throw new InputError(
    `${lead}the files hold no quote of market ${market.name} that ${model.id} can use; it needs ${model.needs.join(' and ')} quotes (see --model and --market)`,
  );
}
