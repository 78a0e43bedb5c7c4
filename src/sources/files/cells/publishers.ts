import { type Instrument, parseInstrument, parseTenor } from '../../../market/instrument.js';
import type { MarketTerms } from '../../../market/market.js';

/** What a header or a symbol stands for. */
export type Meaning =
  | {
      readonly kind: 'quote';
      readonly instrument: Instrument;
      /** Publishers give US yields, in percent, every business day. */
      readonly publisher?: string;
    }
  | { readonly kind: 'cpi'; readonly index?: MarketTerms['index'] }
  /** Easily mistaken for what we need. */
  | { readonly kind: 'wrong'; readonly cause: string };

export const TREASURY_NOMINAL = "the Treasury's nominal par curve";
export const TREASURY_REAL = "the Treasury's real par curve";
const FED_NOMINAL = "the Federal Reserve's fitted nominal curve";
const FED_REAL = "the Federal Reserve's fitted TIPS curve";

/**
 * Series names, as patterns that capture a tenor in months (m) or years (y). Of the Federal
 * Reserve's fitted curves we take the maturities that the models were estimated on, and two long
 * ones for discounting: more points on the same curve would count its information again.
 */
const YIELDS: readonly (readonly [RegExp, string, string])[] = [
  [/^DGS(?:(?<m>\d\d?)MO|(?<y>\d\d?))$/, 'nominal-par', 'FRED'],
  [/^DFII(?<y>\d\d?)$/, 'real-par', 'FRED'],
  [/^RIFLGFC(?:M(?<m>\d\d)|Y(?<y>\d\d))_N\.B$/, 'nominal-par', 'H.15'],
  [/^RIFLGFCY(?<y>\d\d)_XII_N\.B$/, 'real-par', 'H.15'],
  [/^BC_(?:(?<m>\d\d?(?:_5)?)MONTH|(?<y>\d\d?)YEAR)$/, 'nominal-par', TREASURY_NOMINAL],
  [/^TC_(?<y>\d\d?)YEAR$/, 'real-par', TREASURY_REAL],
  [/^SVENY(?:(?<m>[36])M|(?<y>0[12357]|[123]0))$/, 'nominal-zero', FED_NOMINAL],
  [/^TIPSY(?<y>0[5-9]|10)$/, 'real-zero', FED_REAL],
];

const WRONG: readonly (readonly [RegExp, string])[] = [
  [
    /BANK.?DISCOUNT|^DTB(\d|1YR|4WK)$|^TB\dMS$|^ROUND_B1_|^RIFSGFS/,
    "holds bill discount rates, not yields on the curve; get the Treasury's Daily Par Yield Curve Rates, or take a coupon-equivalent column with --map 'COLUMN=nominal-par:3m'",
  ],
  [
    /^W?(GS|FII)\d\d?(M|MO|YR)?$|^RIFLGFC\w+_N\.(M|WF|A)$/,
    "holds monthly or weekly means, not daily closes; get the daily series (DGS10, DFII10), or use it all the same with --map 'COLUMN=nominal-par:10y' --monthly",
  ],
  [
    /^CPIAUCSL$|^CUSR0000SA0$|^CPI\W*(U\W*)?(SA|SEASONALLY.ADJUSTED)\W*$/,
    "is seasonally adjusted CPI, but TIPS follow the unadjusted index; get CPIAUCNS or CUUR0000SA0, or use it all the same with --map 'COLUMN=cpi'",
  ],
  [
    /^CPILFE(SL|NS)$|^C[UW][US]R[0-9A-Z]{4}S\w+$|^CPIAUC(NS|SL)_(PC|CH|CC|LOG|NBD)\w*$/,
    "is not the level of all-items CPI-U, which TIPS follow; get CPIAUCNS or CUUR0000SA0, or use it all the same with --map 'COLUMN=cpi'",
  ],
  [
    /^T\d\d?YI(E|FR)$/,
    'is a breakeven, but the models need the nominal and real yields behind it; get DGS5, DFII5 and their like',
  ],
];

export function publishedMeaning(name: string): Meaning | undefined {
  // ALFRED adds the date of the vintage to FRED's names.
  const id = name.toUpperCase().replace(/_\d{8}$/, '');
  if (/^(CPIAUCNS|CUUR0000SA0|CPURNSA( INDEX)?)$/.test(id))
    return { kind: 'cpi', index: 'us-cpi-u' };
  if (/^(EU)?HICPXT$|^CPTFEMU( INDEX)?$/.test(id)) return { kind: 'cpi', index: 'euro-hicpxt' };
  for (const [pattern, curve, publisher] of YIELDS) {
    const groups = pattern.exec(id)?.groups;
    const tenor = groups && (groups.m ? `${groups.m.replace('_', '.')}m` : `${groups.y}y`);
    if (tenor && parseTenor(tenor)) {
      return { kind: 'quote', instrument: parseInstrument(`${curve}:${tenor}`), publisher };
    }
  }
  const wrong = WRONG.find(([pattern]) => pattern.test(id));
  return wrong && { kind: 'wrong', cause: wrong[1] };
}
