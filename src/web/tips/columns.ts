import type { BondRow } from '../../http/bonds-format.js';
import { link } from '../ui/address.js';
import { h } from '../ui/dom.js';
import {
  decimals,
  fixed,
  marked,
  MISSING,
  money,
  plain,
  probability,
  signed,
  signedMoney,
} from '../ui/format.js';
import { dateName } from '../ui/local-time.js';
import { type Column, numberColumn, textColumn } from '../ui/table.js';

/** Nearer to the model than this, a bond is neither rich nor cheap. */
const FAIR_BP = 0.5;

const minor = (hint?: string): Partial<Column<BondRow>> => ({ minor: true, hint });

export function bondName({ type, couponPct, maturity }: BondRow): string {
  const coupon = type === 'Bill' || couponPct === undefined ? '' : ` ${plain(couponPct)}%`;
  return `${type}${coupon} ${dateName(maturity)}`;
}

/** At the clean price, with a TIPS's principal indexed. */
export function marketValue({ kind, position, quote, floor }: BondRow): number | undefined {
  const indexRatio = kind === 'tips' ? floor?.indexRatio : 1;
  return position && quote && indexRatio
    ? (position.face * indexRatio * quote.price) / 100
    : undefined;
}

function richOrCheap({ quote }: BondRow): HTMLElement | string {
  if (!quote) return MISSING;
  const { distanceBp } = quote;
  const word = Math.abs(distanceBp) < FAIR_BP ? 'fair' : distanceBp > 0 ? 'cheap' : 'rich';
  return h('span', { class: word }, signed(distanceBp, 1), ' ', h('small', {}, word));
}

/** A floor that is only a guide is set in grey, with a star. */
function floorCell({ floor }: BondRow, text: string): HTMLElement | string {
  if (!floor?.indicative || text === MISSING) return text;
  const why =
    floor.indicative === 'beyond-fit' ? 'it lies beyond the fit' : 'the model misses its price';
  return h('span', { class: 'guide', title: `Only a guide: ${why}` }, text, h('sup', {}, '*'));
}

export const BOND_COLUMNS: readonly Column<BondRow>[] = [
  textColumn('Maturity', (row) => row.maturity, {
    hint: 'A date opens that bond’s history',
    cell: (row) =>
      link(
        { tab: 'history', cusip: row.cusip, figure: row.floor ? '' : 'yieldPct' },
        marked(dateName(row.maturity), row.beyondFit),
      ),
  }),
  numberColumn('Coupon', (row) => row.couponPct, decimals(3, '%')),
  textColumn('Type', (row) => row.type),
  textColumn('CUSIP', (row) => row.cusip),
  numberColumn('Price', (row) => row.quote?.price, decimals(3), { hint: 'Clean, per 100' }),
  numberColumn('Yield', (row) => row.quote?.yieldPct, decimals(3, '%'), {
    hint: 'Real for a TIPS',
  }),
  numberColumn(
    'Model',
    (row) => row.quote?.modelYieldPct,
    decimals(3, '%'),
    minor('The model’s yield'),
  ),
  numberColumn('To model, bp', (row) => row.quote?.distanceBp, String, {
    id: 'Distance',
    hint: 'Yield less the model’s',
    cell: richOrCheap,
  }),
  numberColumn('Index ratio', (row) => row.floor?.indexRatio, decimals(5), minor()),
  numberColumn('Floor', (row) => row.floor?.floorValue, String, {
    hint: 'Value per 100 of original principal',
    cell: (row) => floorCell(row, fixed(row.floor?.floorValue, 3)),
  }),
  numberColumn('Forward', (row) => row.floor?.floorForward, decimals(3), {
    hint: 'The floor’s undiscounted value, per 100',
  }),
  numberColumn('Floor, bp', (row) => row.floor?.floorSpreadBp, decimals(1), {
    id: 'Spread',
    ...minor('What the floor takes off the real yield'),
  }),
  numberColumn(
    'Pays',
    (row) => row.floor?.floorProbability,
    probability,
    minor('Real-world probability that the floor pays'),
  ),
  numberColumn(
    'Priced',
    (row) => row.floor?.floorProbabilityPriced,
    probability,
    minor('Priced probability that the floor pays'),
  ),
  numberColumn('Face held', (row) => row.position?.face, money),
  numberColumn('Market value', marketValue, money, { hint: 'Face × index ratio × clean price' }),
  numberColumn('Floor held', (row) => row.position?.floorValue, String, {
    hint: 'Value of the position’s floor, in currency',
    cell: (row) => floorCell(row, money(row.position?.floorValue)),
  }),
  numberColumn(
    'Per bp',
    (row) => row.position?.perBpBreakeven,
    signedMoney,
    minor('Change in the floor held for 1 bp more breakeven'),
  ),
];
