import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readFiles } from '../../src/sources/files/read-files.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { madeUpBonds, madeUpCpi } from '../../src/sources/simulator/made-up-reference.js';
import { usRates } from '../../src/sources/simulator/rates.js';
import { loadScenario, stateOn } from '../../src/sources/simulator/scenario.js';
import { yieldBoard } from '../../src/sources/simulator/yield-board.js';
import { type Day, formatDay, formatMonth, isWeekend, parseDay } from '../../src/market/dates.js';
import { BUILT_IN_MARKETS, Market } from '../../src/market/market.js';
import type { ReferenceData, Tips } from '../../src/market/reference-data.js';
import type { Quote } from '../../src/monitor/listing.js';
import { Random } from '../../src/numerics/random.js';
import { temporaryFolder } from '../../test/support/servers/process.js';

export const US = new Market('us', BUILT_IN_MARKETS.us);
/** Eight nominal and six real zero-coupon yields. */
export const YIELDS = 14;
const SIMULATED_DAYS = 3_650;

export interface ClosingQuotes {
  readonly day: Day;
  readonly quotes: readonly Quote[];
}

/** Some weeks of history, with the parameter sets that suit them. */
export interface Period {
  readonly name: string;
  readonly from: Day;
  readonly cv: string;
  readonly sv: string;
}

export interface History {
  readonly source: string;
  readonly files: { readonly yields: string; readonly bonds: string; readonly cpi: string };
  /** The days that have all the yields. */
  readonly closes: readonly ClosingQuotes[];
  readonly reference: ReferenceData;
  /** The most recent first. */
  readonly periods: readonly Period[];
}

const dayOf = (date: string): Day => parseDay(date) ?? NaN;
const PERIODS: Period[] = [
  { name: '2025', from: dayOf('2025-08-01'), cv: 'afns-cv/us-2025', sv: 'afns-sv/us-2025' },
  { name: '2008', from: dayOf('2008-11-10'), cv: 'afns-cv/clr-2010', sv: 'afns-sv/clr-2009' },
];

/** The history that DEFLATION_MONITOR_DATA names, or else a simulated one. */
export async function loadHistory(): Promise<History> {
  const data = process.env.DEFLATION_MONITOR_DATA;
  const files = data
    ? {
        yields: resolve(data, 'us/zero_yields.csv.gz'),
        bonds: resolve(data, 'us/tips_bonds.csv'),
        cpi: resolve(data, 'us/cpi_u_nsa.csv'),
      }
    : simulatedFiles();
  const { inputs, reference } = await readFiles(Object.values(files));
  const closes: ClosingQuotes[] = [];
  for await (const batch of inputs) {
    for (const input of batch) {
      if (input.type !== 'snapshot') continue;
      const quotes = input.ticks.flatMap(({ instrument, value, time }) =>
        instrument.kind === 'cpi' ? [] : [{ instrument, value, time, place: input.place }],
      );
      if (quotes.length === YIELDS) closes.push({ day: US.dayOf(quotes[0].time), quotes });
    }
  }
  const source = data ? 'real history' : 'SIMULATED history (DEFLATION_MONITOR_DATA is not set)';
  const lastDay = closes[closes.length - 1].day;
  return { source, files, closes, reference, periods: PERIODS.filter((p) => p.from < lastDay) };
}

export function outstanding({ bonds }: ReferenceData, day: Day): Tips[] {
  return bonds
    .filter((bond) => bond.kind === 'tips')
    .filter(({ datedDate, maturity }) => datedDate <= day && day < maturity);
}

function simulatedFiles(): History['files'] {
  const scenario = loadScenario();
  const model = loadModel(scenario.model);
  const rates = usRates(model);
  const boards = [yieldBoard('nominal', rates), yieldBoard('real', rates)];
  const random = new Random(1);
  const days = Array.from({ length: SIMULATED_DAYS }, (_, i) => scenario.start + i)
    .filter((day) => !isWeekend(day))
    .map((day) => ({
      day,
      quotes: boards.flatMap((board) => board(stateOn(scenario, day), () => random.normal())),
    }));
  const cpi = madeUpCpi(scenario, model);

  const folder = temporaryFolder('bench');
  function csv(name: string, head: string[], rows: unknown[][]): string {
    writeFileSync(join(folder, name), [head, ...rows].map((row) => `${row.join()}\n`).join(''));
    return join(folder, name);
  }
  return {
    yields: csv(
      'yields.csv',
      ['date', ...days[0].quotes.map(({ instrument }) => instrument.id)],
      days.map(({ day, quotes }) => [formatDay(day), ...quotes.map(({ value }) => value)]),
    ),
    bonds: csv(
      'bonds.csv',
      ['cusip', 'maturity', 'datedDate', 'coupon', 'baseCpi'],
      madeUpBonds(scenario, model, cpi).map(({ cusip, maturity, datedDate, coupon, baseCpi }) => [
        cusip,
        formatDay(maturity),
        formatDay(datedDate),
        coupon,
        baseCpi,
      ]),
    ),
    cpi: csv(
      'cpi.csv',
      ['observation_date', 'CPIAUCNS'],
      cpi.map(({ month, value }) => [`${formatMonth(month)}-01`, value]),
    ),
  };
}
