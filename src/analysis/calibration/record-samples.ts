import { concatAll, endWith, from, type ObservableInput } from 'rxjs';
import type { Input } from '../../market/events.js';
import type { Market, Markets } from '../../market/market.js';
import type { ReferenceData } from '../../market/reference-data.js';
import type { Model } from '../../models/model.js';
import { Engine } from '../../monitor/engine.js';
import { blamesPremiums } from '../../monitor/measurements/premiums.js';
import { monitorSettingsSchema } from '../../monitor/settings.js';
import type { StepQuotes } from '../../monitor/step-filter.js';
import { pipeline } from '../../pipeline/pipeline.js';
import type { Sample } from './sample.js';

interface Recording {
  /** One for each model. */
  readonly samples: Sample[];
  /** How many quotes were rejected, and why for the first. */
  readonly leftOut?: { readonly count: number; readonly first: string };
  /** Where options were left out since their premiums seem to be paid the other way. */
  readonly premiumsFault?: string;
}

/** Runs history through live monitors, and keeps each step's closing quotes to be filtered again. */
export async function recordSamples(
  batches: ObservableInput<readonly Input[]>,
  models: readonly Model[],
  { markets, market, reference }: { markets: Markets; market: Market; reference: ReferenceData },
): Promise<Recording> {
  const steps = models.map((): StepQuotes[] => []);
  const monitors = models.map((model, i) => ({
    model,
    settings: monitorSettingsSchema.parse({ name: `${i}`, market: market.name, model: model.id }),
    onCommit(closing: StepQuotes): void {
      // A correction runs the latest steps again.
      while ((steps[i].at(-1)?.step ?? -Infinity) >= closing.step) steps[i].pop();
      steps[i].push(closing);
    },
  }));
  const engine = new Engine({ market, monitors, reference });
  engine.select(() => false);

  let leftOut: Recording['leftOut'];
  let premiumsFault: string | undefined;
  await from(batches)
    .pipe(concatAll(), endWith<Input, Input[]>({ type: 'end' }), pipeline(markets, engine))
    .forEach(({ type, data }) => {
      if (type !== 'rejected') return;
      if (blamesPremiums(data)) premiumsFault ??= `${data.place}: ${data.reason}`;
      const { count = 0, first = `${data.place}: ${data.reason}` } = leftOut ?? {};
      leftOut = { count: count + 1, first };
    });
  return {
    samples: steps.map((recorded) => ({ data: engine.data, steps: recorded })),
    leftOut,
    premiumsFault,
  };
}
