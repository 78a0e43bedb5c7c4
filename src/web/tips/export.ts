import { csvLine } from '../../analysis/csv.js';
import type { BondRow, BondsResponse } from '../../http/bonds-format.js';
import { h } from '../ui/dom.js';
import { marketValue } from './columns.js';

type Cell = string | number | boolean | undefined;

/** Every figure, unrounded and under the name that it has in a reading. */
const FIELDS: Readonly<Record<string, (row: BondRow) => Cell>> = {
  cusip: (row) => row.cusip,
  type: (row) => row.type,
  couponPct: (row) => row.couponPct,
  maturity: (row) => row.maturity,
  beyondFit: (row) => row.beyondFit,
  price: (row) => row.quote?.price,
  modelPrice: (row) => row.quote?.modelPrice,
  yieldPct: (row) => row.quote?.yieldPct,
  modelYieldPct: (row) => row.quote?.modelYieldPct,
  distanceBp: (row) => row.quote?.distanceBp,
  used: (row) => row.quote?.used,
  indexRatio: (row) => row.floor?.indexRatio,
  floorValue: (row) => row.floor?.floorValue,
  floorForward: (row) => row.floor?.floorForward,
  floorSpreadBp: (row) => row.floor?.floorSpreadBp,
  floorProbability: (row) => row.floor?.floorProbability,
  floorProbabilityPriced: (row) => row.floor?.floorProbabilityPriced,
  floorPerBpBreakeven: (row) => row.floor?.floorPerBpBreakeven,
  floorVega: (row) => row.floor?.floorVega,
  indicative: (row) => row.floor?.indicative,
  face: (row) => row.position?.face,
  marketValue,
  positionFloorValue: (row) => row.position?.floorValue,
  positionPerBpBreakeven: (row) => row.position?.perBpBreakeven,
  positionVega: (row) => row.position?.vega,
};

/** Saves the rows in the order given. Text that a spreadsheet would run as a formula is made inert. */
export function saveCsv(
  { monitor, model, time, final }: BondsResponse,
  health: string,
  rows: readonly BondRow[],
  name: string,
): void {
  const lines = [
    csvLine(['time', 'final', 'monitor', 'model', 'health', ...Object.keys(FIELDS)]),
    ...rows.map((row) =>
      csvLine([
        time,
        final,
        monitor,
        model,
        health,
        ...Object.values(FIELDS).map((field) => field(row)),
      ]),
    ),
  ];
  const href = URL.createObjectURL(new Blob(lines, { type: 'text/csv' }));
  h('a', { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
