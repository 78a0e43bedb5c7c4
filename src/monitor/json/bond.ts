import { memoised } from '../../numerics/memo.js';
import type { BondFigures } from '../../pricing/figures.js';
import {
  CAPACITY,
  type Fragment,
  fragmentOf,
  writeByte,
  writeFragment,
  writeNumber,
  writeString,
} from './bytes.js';

const CLOSE_OBJECT = 125;
const REMEMBERED_BONDS = 2_000;

/** The type makes a new figure of a bond fail to compile until it is written here too. */
const KEYS: Record<Exclude<keyof BondFigures, 'cusip' | 'maturity' | 'indexRatio'>, Fragment> = {
  floorValue: fragmentOf(',"floorValue":'),
  floorForward: fragmentOf(',"floorForward":'),
  floorSpreadBp: fragmentOf(',"floorSpreadBp":'),
  floorProbability: fragmentOf(',"floorProbability":'),
  floorProbabilityPriced: fragmentOf(',"floorProbabilityPriced":'),
  floorPerBpBreakeven: fragmentOf(',"floorPerBpBreakeven":'),
  floorVega: fragmentOf(',"floorVega":'),
  extrapolated: fragmentOf(',"extrapolated":true'),
  indicative: fragmentOf(',"indicative":'),
};

const headOf = memoised((): { maturity?: string; text?: Fragment } => ({}), REMEMBERED_BONDS);

/** Bonds are most of a reading, and their fields are much quicker to write by name. */
export function writeBond(bond: BondFigures, start: number): number {
  const { cusip, maturity } = bond;
  const head = headOf(cusip);
  if (!head.text || head.maturity !== maturity) {
    head.maturity = maturity;
    head.text = fragmentOf(`${JSON.stringify({ cusip, maturity }).slice(0, -1)},"indexRatio":`);
  }
  let at = writeFragment(head.text, start);
  if (at >= CAPACITY) return at;
  at = writeNumber(bond.indexRatio, at);
  at = writeFigure(KEYS.floorValue, bond.floorValue, at);
  at = writeFigure(KEYS.floorForward, bond.floorForward, at);
  at = writeFigure(KEYS.floorSpreadBp, bond.floorSpreadBp, at);
  at = writeFigure(KEYS.floorProbability, bond.floorProbability, at);
  at = writeFigure(KEYS.floorProbabilityPriced, bond.floorProbabilityPriced, at);
  at = writeFigure(KEYS.floorPerBpBreakeven, bond.floorPerBpBreakeven, at);
  at = writeFigure(KEYS.floorVega, bond.floorVega, at);
  if (bond.extrapolated) at = writeFragment(KEYS.extrapolated, at);
  if (bond.indicative) at = writeString(bond.indicative, writeFragment(KEYS.indicative, at));
  return writeByte(CLOSE_OBJECT, at);
}

function writeFigure(key: Fragment, value: number | undefined, at: number): number {
  return value === undefined ? at : writeNumber(value, writeFragment(key, at));
}
