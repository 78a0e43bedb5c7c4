import { type Day, firstDayOf, formatDay, monthOf } from '../market/dates.js';
import { InputError } from '../market/input-error.js';
import { logGrowth } from '../market/units.js';
import { frequencyOf, type NamedSeries } from './dated-series.js';

/** The Survey of Professional Forecasters comes out during the second month of its quarter. */
const MONTHS_TO_RELEASE = { quarter: 2, month: 1 } as const;
const STALE_DAYS = 190;
const LARGEST_PCT = 50;
/** A survey that never leaves this is surely in decimals. */
const LEAST_PCT = 0.2;

/** A survey of yearly inflation in percent, each round dated by when it was surely out. */
export class Survey {
  readonly name: string;
  readonly rounds: readonly { readonly day: Day; readonly growth: number }[];

  constructor(series: NamedSeries) {
    const { name, points } = series;
    const period = frequencyOf(series);
    this.name = name;
    if (points.every(({ value }) => Math.abs(value) < LEAST_PCT)) {
      throw new InputError(`${name} looks like decimals; a survey gives inflation in percent`);
    }
    this.rounds = points.map(({ day, value }) => {
      if (Math.abs(value) > LARGEST_PCT) {
        throw new InputError(
          `${name} is ${value} on ${formatDay(day)}; a survey gives inflation in percent`,
        );
      }
      const released =
        period === 'day' ? day : firstDayOf(monthOf(day) + MONTHS_TO_RELEASE[period]);
      return { day: released, growth: logGrowth(value, 1) };
    });
  }

  /** The newest round known on a day, as a growth of the log index. */
  on(day: Day): number | undefined {
    const round = this.rounds.findLast((one) => one.day <= day);
    return round && day - round.day <= STALE_DAYS ? round.growth : undefined;
  }
}
