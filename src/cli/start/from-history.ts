import { map, pipe, tap } from 'rxjs';
import { downloadedFiles } from '../../sources/download/cache.js';
import { printStream } from '../terminal/print-stream.js';
import { formatDay } from '../../market/dates.js';
import type { MarketEvent } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import { Engine } from '../../monitor/engine.js';
import { isNewest, type Reading } from '../../monitor/reading.js';
import { decode, monitor } from '../../pipeline/pipeline.js';
import type { FigureFlags } from '../figure-options.js';
import { readCommandFiles } from '../file-options.js';
import { checkReference, suggestNewerModel } from '../replay/advice.js';
import { planOf } from '../replay/plan.js';
import type { Start, StartFlags } from './options.js';

/** Filters the files as `replay` does, and gives the final reading of their last step. */
export async function fromHistory(flags: StartFlags & FigureFlags): Promise<Start> {
  const { history = [], asOf = Infinity } = flags;
  if (history.length === 0 && downloadedFiles().length === 0) {
    throw new InputError(
      'give --state, --history or --url, or get public history first with "deflation-monitor download"',
    );
  }
  const plan = planOf(history, flags);
  const { markets, market, monitors } = plan;
  const [{ model, settings }] = monitors;
  const { inputs, reference } = await readCommandFiles(plan.paths, plan.reading);
  checkReference(reference, plan);

  const calendar = STEP_CALENDARS[model.cadence];
  const isInTime = ({ time }: { time: number }): boolean =>
    calendar.stepOf(market.tradingDayOf(time)) <= asOf;
  const cut = (event: MarketEvent): MarketEvent =>
    event.type === 'snapshot' ? { ...event, ticks: event.ticks.filter(isInTime) } : event;

  // A step that a later tick ends cannot be the last, so it need not be priced.
  let mayBeLast = false;
  const engine = new Engine({ market, monitors, reference });
  engine.select(() => mayBeLast);
  const path = pipe(
    decode(markets),
    map(cut),
    tap(
      (event) =>
        (mayBeLast = event.type !== 'snapshot' || event.ticks.some(({ action }) => action)),
    ),
    monitor(engine),
  );
  const readings: Reading[] = [];
  const keep = (reading: Reading): string => {
    if (isNewest(reading, readings.at(0))) readings[0] = reading;
    return '';
  };
  await printStream(inputs, path, { readings: { print: keep } }, flags, () => false);

  const reading = readings.at(0);
  if (!reading) {
    const by = asOf < Infinity ? ` by ${formatDay(asOf)}` : '';
    throw new InputError(
      `the history has no step${by} that ${model.id} can use; it needs ${model.needs.join(' and ')} quotes`,
    );
  }
  suggestNewerModel(plan);
  const known = { ...reference, cpi: engine.data.cpi.all() };
  return { model, source: settings.model, state: reading.state, market, reference: known, reading };
}
