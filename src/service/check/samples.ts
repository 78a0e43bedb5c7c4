import { isRate, LARGEST_DECIMAL, LARGEST_PERCENT } from '../../sources/files/formats/series.js';
import type { ForeignRecord, Mapped } from '../../sources/feeds/mapping.js';
import type { LogRecord } from '../../transport/log.js';
import { formatDay } from '../../market/dates.js';
import { encodeEvent } from '../../market/decode.js';
import type { Tick, Unreadable } from '../../market/events.js';
import { isOneSided } from '../../market/quote-value.js';
import { bondFault, isBondQuote, isWatched } from '../../monitor/listing.js';
import type { Config } from '../config/load-config.js';
import { decodeTicks } from '../records.js';
import type { MarketPlan } from '../market-plan.js';
import type { Finding } from './finding.js';

interface Outcome {
  readonly kind: 'read' | 'rejected' | 'ignored';
  readonly text: string;
  /** One that a monitor would take. */
  readonly tick?: Tick;
}

type Sampled = ForeignRecord & Pick<LogRecord, 'headers'>;

export type SampleReader = (record: Sampled) => Outcome[];

const SHOWN_CHARACTERS = 300;

/** How the monitor would read a record of our own ticks. */
export function tickReader(config: Config, plans: readonly MarketPlan[]): SampleReader {
  return ({ text, place, timestamp: receivedAt, headers }) =>
    decodeTicks({ headers }, { type: 'record', text, place, receivedAt }, config).flatMap(
      (event) => {
        if (event.type === 'unreadable') return refusal(event);
        if (event.type === 'close') {
          return { kind: 'read', text: `${event.market} close of ${formatDay(event.day)}` };
        }
        const plan = plans.find(({ market }) => market.name === event.market);
        return event.ticks.map((tick) => outcomeOf(event.market, tick, plan));
      },
    );
}

/** How a feed's record would be relayed, and then read, had it arrived at its own timestamp. */
export function feedReader(
  map: (record: ForeignRecord) => Mapped[],
  readTicks: SampleReader,
): SampleReader {
  return (record) =>
    map(record).flatMap((mapped): Outcome[] => {
      if (mapped.type === 'unreadable') return [refusal(mapped)];
      if (mapped.type === 'filtered') return [{ kind: 'ignored', text: 'ignored by "where"' }];
      if (mapped.type === 'ignored') {
        return [{ kind: 'ignored', text: `ignored: ${mapped.symbol} is not among the symbols` }];
      }
      const { market, tick, symbol } = mapped;
      const text = encodeEvent({ type: 'snapshot', market, ticks: [tick], place: record.place });
      // A producer may leave the timestamp unset.
      const timestamp = record.timestamp > 0 ? record.timestamp : Date.now();
      return readTicks({ place: record.place, text, timestamp }).map((outcome) => ({
        ...outcome,
        text: `${symbol} -> ${outcome.text}`,
      }));
    });
}

function refusal({ reason }: Unreadable): Outcome {
  return { kind: 'rejected', text: `rejected: ${reason}` };
}

/** A valid tick may still be of no use to the monitors that are configured. */
function outcomeOf(market: string, tick: Tick, plan: MarketPlan | undefined): Outcome {
  const { time, instrument, value, action } = tick;
  const side = !isOneSided(tick) ? '' : tick.bid === undefined ? ' ask' : ' bid';
  const price = action === 'cancel' ? 'cancelled' : `${action ? 'corrected to' : '='} ${value}`;
  const text = `${market} ${instrument.id}${side} ${price} at ${new Date(time).toISOString()}`;
  const unused: Outcome = { kind: 'ignored', text: `${text}; ignored: no monitor uses it` };
  if (!plan) return unused;
  if (instrument.kind === 'cpi') return { kind: 'read', text };

  const bonds = new Map(plan.reference.bonds.map((bond) => [bond.cusip, bond]));
  if (!plan.monitors.some(({ model }) => isWatched(model, instrument, bonds))) return unused;
  const fault = isBondQuote(instrument) && bondFault(instrument, bonds, plan.market.dayOf(time));
  return fault
    ? { kind: 'rejected', text: `${text}; rejected: ${fault}` }
    : { kind: 'read', text, tick };
}

/** It fails when nothing could be read and something was refused: then the settings are wrong. */
export function judgeSamples(
  records: readonly Sampled[],
  read: SampleReader,
): Omit<Finding, 'subject'> {
  if (records.length === 0) return { status: 'warning', detail: 'it holds no message yet' };
  const outcomes = records.map(read);
  const [good, rejected, ignored] = (['read', 'rejected', 'ignored'] as const).map(
    (kind) => outcomes.flat().filter((outcome) => outcome.kind === kind).length,
  );
  const doubts = doubtfulUnits(outcomes.flat().flatMap(({ tick }) => tick ?? []));
  const doubtful = good === 0 || rejected > 0 || doubts.length > 0;
  const counts = `${good} read, ${rejected} rejected, ${ignored} ignored`;
  return {
    status: good === 0 && rejected > 0 ? 'failed' : doubtful ? 'warning' : 'ok',
    detail: [`in its last ${records.length} message(s): ${counts}`, ...doubts].join('; '),
    samples: records.map(({ place, text }, index) => ({
      place,
      text: text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text,
      outcomes: outcomes[index].map((outcome) => outcome.text),
    })),
  };
}

/** Rates in the wrong unit are valid ticks, and pass the outlier screen if the whole curve is so. */
function doubtfulUnits(ticks: readonly Tick[]): string[] {
  const rates = ticks.filter(({ instrument, value }) => isRate(instrument) && value !== 0);
  return [...new Set(rates.map(({ instrument }) => instrument.kind))].flatMap((kind) => {
    const sizes = rates
      .filter(({ instrument }) => instrument.kind === kind)
      .map(({ value }) => Math.abs(value));
    if (sizes.every((size) => size < LARGEST_DECIMAL)) {
      return `every ${kind} rate is under ${LARGEST_DECIMAL}%: decimals must be scaled by 100`;
    }
    if (sizes.every((size) => size > LARGEST_PERCENT)) {
      return `every ${kind} rate is over ${LARGEST_PERCENT}%: basis points must be scaled by 0.01`;
    }
    return [];
  });
}
