import { InputError, quoted } from '../../../market/input-error.js';
import { formatTenor, parseInstrument } from '../../../market/instrument.js';
import type { MarketTerms } from '../../../market/market.js';
import { quoteValue } from '../../../market/quote-value.js';
import { readDates } from '../cells/date-column.js';
import { isMissing, parseNumber, shifted } from '../cells/numbers.js';
import { type Context, listed, marketOn, Unrecognised } from '../contents.js';
import { type Grid, placeOf } from '../open/grid.js';
import { bootstrapOis, type CurvePoint } from './ois-bootstrap.js';
import { LARGEST_DECIMAL } from './series.js';

const KEY = /^[A-Z_]+\/[A-Z_]+\/\S+$/i;
const INDEXES: Readonly<Record<string, MarketTerms['index']>> = {
  USCPI: 'us-cpi-u',
  USD: 'us-cpi-u',
  EUHICPXT: 'euro-hicpxt',
  EUR: 'euro-hicpxt',
};
const SWAP = /^ZC_INFLATIONSWAP\/RATE\/(USCPI|EUHICPXT)\/(\w+)$/;
const OPTION = /^ZC_INFLATIONCAPFLOOR\/PRICE\/(USCPI|EUHICPXT)\/(\w+)\/([CF])\/(-?[\d.]+)$/;
const OIS = /^IR_SWAP\/RATE\/(USD|EUR)\/(?:([\w-]+)\/)?\dD\/1D\/(\w+)$/;
/** Shorter swaps say more about the next policy meeting than about discounting. */
const SHORTEST_OIS_YEARS = 0.25;
const MOST_OIS_QUOTES = 100;

interface OisCurve {
  readonly name: string;
  readonly market: string;
  readonly time: number;
  readonly place: string;
  readonly rates: Map<number, number>;
}

/** A market file of the Open Source Risk Engine has lines of date, key and value, and no header. */
export function isOre({ rows }: Grid): boolean {
  const sample = rows.filter(({ cells }) => !cells[0]?.startsWith('#')).slice(0, 20);
  return (
    sample.filter(({ cells }) => KEY.test(cells[1] ?? '') && /^\d/.test(cells[0])).length >
    sample.length / 2
  );
}

/** Reads inflation swaps, caps and floors, and bootstraps overnight swaps for discounting. */
export function readOre(grid: Grid, context: Context): void {
  const { found, hints } = context;
  const rows = grid.rows.filter(({ cells }) => /^\d/.test(cells[0]));
  const stamps = readDates({
    cells: rows.map(({ cells }) => cells[0]),
    placeAt: (index) => placeOf(grid, rows[index]),
    order: hints.dateOrder,
  });
  const before = found.snapshots.length;
  const add = (market: string, time: number, id: string, value: number, place: string): void => {
    const instrument = parseInstrument(id);
    const ticks = [{ time, instrument, value: quoteValue(instrument, value), place }];
    found.snapshots.push({ type: 'snapshot', market, ticks, place });
  };
  const curves = new Map<string, OisCurve>();
  const unused = new Set<string>();

  rows.forEach((row, index) => {
    const [date, given = '', cell = '', extra = ''] = row.cells;
    const key = given.toUpperCase();
    const [swap, option, ois] = [SWAP, OPTION, OIS].map((pattern) => pattern.exec(key));
    const parts = swap ?? option ?? ois;
    if (!parts) return void unused.add(key.split('/', 3).join('/'));
    if (isMissing(cell)) return;
    const place = placeOf(grid, row);
    const [day, value] = [stamps[index]?.day, parseNumber(cell)];
    if (day === undefined) return found.reject(place, `${quoted(date)} is not a date`);
    const market = marketOn(INDEXES[parts[1]], context);
    const time = market.closeOf(day);
    if (
      value === undefined ||
      cell.endsWith('%') ||
      /^\d/.test(extra) ||
      (!option && Math.abs(value) > LARGEST_DECIMAL)
    ) {
      return found.reject(
        place,
        `${key}: ${quoted(`${cell} ${extra}`.trim())} is not a decimal, such as 0.0179`,
        time,
      );
    }
    const years = yearsOf(parts[ois ? 3 : 2]);
    try {
      if (ois) {
        const id = `${market.name} ${day}`;
        const name = ois[2] ?? '';
        const curve = curves.get(id) ?? {
          name,
          market: market.name,
          time,
          place,
          rates: new Map<number, number>(),
        };
        curves.set(id, curve);
        if (curve.name !== name) unused.add(key.split('/', 4).join('/'));
        else if (
          years >= SHORTEST_OIS_YEARS &&
          years <= 100 &&
          curve.rates.size < MOST_OIS_QUOTES
        ) {
          curve.rates.set(years, value);
        }
      } else if (option) {
        const kind = option[3] === 'C' ? 'cap' : 'floor';
        const id = `inflation-${kind}:${formatTenor(years)}:${shifted(Number(option[4]), 2)}`;
        add(market.name, time, id, shifted(value, 4), place);
      } else {
        add(market.name, time, `inflation-swap:${formatTenor(years)}`, shifted(value, 2), place);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      found.reject(place, error.message, time);
    }
  });

  if (found.snapshots.length === before) {
    throw new Unrecognised(
      `${grid.name}: an Open Source Risk Engine file with no zero-coupon swap, cap or floor on USCPI or EUHICPXT`,
    );
  }
  for (const { market, time, place, rates } of curves.values()) {
    const swaps = [...rates].map(([years, rate]): CurvePoint => ({ years, rate }));
    for (const { years, rate } of bootstrapOis(swaps)) {
      add(
        market,
        time,
        `nominal-zero:${formatTenor(years)}`,
        Number((100 * rate).toFixed(6)),
        place,
      );
    }
  }
  const markets = [...new Set(found.snapshots.slice(before).map(({ market }) => market))].sort();
  const remarks = [
    `read as Open Source Risk Engine quotes for ${markets.join(' and ')}`,
    ...(curves.size > 0 ? ['nominal zero yields are bootstrapped from its overnight swaps'] : []),
    ...(unused.size > 0 ? [`unused keys: ${listed([...unused].sort())}`] : []),
  ];
  found.notes.push(`${grid.name}: ${remarks.join('; ')}`);
}

/** Reads `5Y`, `18M` or `1Y6M`. Days and weeks give zero. */
function yearsOf(tenor: string): number {
  const parts = /^(?:(\d+)Y)?(?:(\d+)M)?$/.exec(tenor);
  return parts ? (12 * Number(parts[1] ?? 0) + Number(parts[2] ?? 0)) / 12 : 0;
}
