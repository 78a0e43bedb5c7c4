import {
  type Instrument,
  parseCusip,
  parseInstrument,
  parseTenor,
} from '../../../market/instrument.js';
import type { MarketTerms } from '../../../market/market.js';

/** What a header or a symbol stands for. */
export type Meaning =
  | {
      readonly kind: 'quote';
      readonly instrument: Instrument;
      /** Publishers give rates in percent, every business day. */
      readonly publisher?: string;
      /** The market of a vendor's ticker. The other publishers' files are all of the US market. */
      readonly index?: MarketTerms['index'];
    }
  | { readonly kind: 'cpi'; readonly index?: MarketTerms['index'] }
  /** Easily mistaken for what we need. In the cause, COLUMN stands for the series' own name. */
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

/** Bloomberg's tickers, without their pricing source and yellow key. */
const TICKERS: readonly (readonly [RegExp, string, MarketTerms['index']])[] = [
  [/^USSWIT(?<y>\d\d?)$/, 'inflation-swap', 'us-cpi-u'],
  [/^EUSWI(?<y>\d\d?)$/, 'inflation-swap', 'euro-hicpxt'],
  // The yields of the newest issues, which trade near par, and then the constant-maturity ones.
  [/^USGG(?:(?<m>\d\d?)M|(?<y>\d\d?)YR)$/, 'nominal-par', 'us-cpi-u'],
  [/^USGGT(?<y>\d\d?)YR?$/, 'real-par', 'us-cpi-u'],
  [/^GT(?<y>\d\d?)$/, 'nominal-par', 'us-cpi-u'],
  [/^GTII(?<y>\d\d?)$/, 'real-par', 'us-cpi-u'],
  [/^H15T(?:(?<m>\d)M|(?<y>\d\d?)Y)$/, 'nominal-par', 'us-cpi-u'],
  [/^H15X(?<y>\d\d?)YR$/, 'real-par', 'us-cpi-u'],
];
const SOURCE_AND_KEY = /(?:[ ._@][A-Z]{3,4})?[ ._](?:CURNCY|INDEX|GOVT)$/;
/** The ECB's key for a monthly euro area HICP: in its dataset ICP until 2025, and in HICP since. */
const ECB_KEY = /\bH?ICP\.M\.(?:U2|I\d\d?)\.(\w\.\w{6})\.4\w*\.(\w{3})\b/;

const WRONG: readonly (readonly [RegExp, string])[] = [
  [
    /BANK.?DISCOUNT|^DTB(\d|1YR|4WK)$|^TB\dMS$|^ROUND_B1_|^RIFSGFS/,
    "holds bill discount rates, not yields on the curve; get the Treasury's Daily Par Yield Curve Rates, or take a coupon-equivalent column with --map 'NAME=nominal-par:3m'",
  ],
  [
    /^W?(GS|FII)\d\d?(M|MO|YR)?$|^RIFLGFC\w+_N\.(M|WF|A)$/,
    "holds monthly or weekly means, not daily closes; get the daily series (DGS10, DFII10), or use it all the same with --map 'COLUMN=nominal-par:10y' --monthly",
  ],
  [
    /^CPIAUCSL$|^CPI INDX INDEX$|^CUSR0000SA0$|^CPI\W*(U\W*)?(SA|SEASONALLY.ADJUSTED)\W*$/,
    "is seasonally adjusted CPI, but TIPS follow the unadjusted index; get CPIAUCNS or CUUR0000SA0, or use it all the same with --map 'COLUMN=cpi'",
  ],
  [
    /^CPILFE(SL|NS)$|^CPI (YOY|CHNG|XYOY) INDEX$|^[CS][UW][US]R[0-9A-Z]{4}[SA]\w+$|^C-CPI|^CPI-W|^CPIAUC(NS|SL)_(PC|CH|CC|LOG|NBD)\w*$/,
    "is not the level of all-items CPI-U, which TIPS follow; get CPIAUCNS or CUUR0000SA0, or use it all the same with --map 'COLUMN=cpi'",
  ],
  [
    /^T\d\d?YI(E|FR)$|^USGGBE\d\d\b/,
    'is a breakeven, but the models need the nominal and real yields behind it; get DGS5, DFII5 and their like',
  ],
];

export function publishedMeaning(name: string): Meaning | undefined {
  // ALFRED adds the date of the vintage to FRED's names.
  const id = name.toUpperCase().replace(/_\d{8}$/, '');
  const ticker = id.replace(SOURCE_AND_KEY, '');
  if (/^(CPIAUCNS|CUUR0000SA0|CPURNSA)$/.test(ticker)) return { kind: 'cpi', index: 'us-cpi-u' };
  if (/^((EU)?HICPXT|CPTFEMU)$/.test(ticker)) return { kind: 'cpi', index: 'euro-hicpxt' };
  const ecb = ECB_KEY.exec(id);
  if (ecb) {
    if (ecb[1] === 'N.X02200' && ecb[2] === 'INX') return { kind: 'cpi', index: 'euro-hicpxt' };
    const cause = `is not the unadjusted level of the HICP excluding tobacco, which euro swaps follow; get the series with N.X02200 and INX in its key, or use it all the same with --map 'COLUMN=cpi'`;
    return { kind: 'wrong', cause };
  }
  for (const [pattern, curve, publisher] of YIELDS) {
    const instrument = rateNamed(id, pattern, curve);
    if (instrument) return { kind: 'quote', instrument, publisher };
  }
  for (const [pattern, curve, index] of TICKERS) {
    const instrument = rateNamed(ticker, pattern, curve);
    if (instrument) return { kind: 'quote', instrument, publisher: "Bloomberg's tickers", index };
  }
  if (id.endsWith('GOVT') && parseCusip(ticker)?.startsWith('912')) {
    return {
      kind: 'quote',
      instrument: parseInstrument(`bond-price:${ticker}`),
      index: 'us-cpi-u',
    };
  }
  const wrong = WRONG.find(([pattern]) => pattern.test(id));
  return wrong && { kind: 'wrong', cause: wrong[1] };
}

function rateNamed(id: string, pattern: RegExp, curve: string): Instrument | undefined {
  const groups = pattern.exec(id)?.groups;
  const tenor = groups && (groups.m ? `${groups.m.replace('_', '.')}m` : `${groups.y}y`);
  return tenor && parseTenor(tenor) ? parseInstrument(`${curve}:${tenor}`) : undefined;
}
