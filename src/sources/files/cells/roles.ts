/** What a column can be besides a series of quotes, with the headers that people give each. */
const HEADERS = {
  date: 'date observationdate newdate timeperiod timestamp datetime asof asofdate tradedate pricedate quotedate businessdate valuationdate dates datum day',
  time: 'time',
  year: 'year',
  month: 'month period yearmonth referencemonth',
  market: 'market',
  instrument: 'instrument symbol ticker series seriesid ric name variable tenor',
  value: 'value obsvalue mid last pxlast pxmid close quote level',
  bid: 'bid pxbid sell',
  ask: 'ask pxask offer buy',
  cusip: 'cusip cusipnumber cusipno cusipid isin',
  type: 'type securitytype kind',
  maturity: 'maturity maturitydate matures',
  'dated-date': 'dateddate dated',
  settlement:
    'settlement settlementdate settle settledate settledt settles settlementday valuedate',
  'call-date': 'calldate',
  coupon: 'coupon couponrate rate interestrate intrate cpn',
  'base-cpi': 'basecpi baserefcpi refcpiondateddate dateddatecpi dateddaterefcpi',
  price: 'price cleanprice endofday',
  yield: 'yield ytm realyield',
  face: 'face faceamount facevalue originalface par paramount parvalue notional principal amount position quantity',
} as const;

export type Role = keyof typeof HEADERS;
export const ROLES = Object.keys(HEADERS) as Role[];

const ROLE_OF_KEY = new Map(
  ROLES.flatMap((role) => HEADERS[role].split(' ').map((key) => [key, role] as const)),
);

/** A header without the unit or remark that follows it, as in `DGS10 (%)`. */
export function withoutRemark(header: string): string {
  return header
    .slice(0, 200)
    .replace(/(\([^()]*\)|\[[^[\]]*\]|%|\*)$/, '')
    .trim();
}

export function roleOfHeader(header: string): Role | undefined {
  return ROLE_OF_KEY.get(
    withoutRemark(header)
      .toLowerCase()
      .replace(/[\s_.:#-]/g, ''),
  );
}
