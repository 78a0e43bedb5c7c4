/**
 * What a column can be besides a series of quotes, with the headers that people give each. A header
 * is compared without its spaces, punctuation or capitals. Where two columns have one role, the one
 * whose header comes first here is used.
 */
const HEADERS = {
  date: 'date observationdate newdate timeperiod timestamp datetime asof asofdate tradedate pricedate quotedate businessdate valuationdate dates datum day',
  time: 'time',
  year: 'year',
  month: 'month period yearmonth referencemonth',
  market: 'market',
  instrument:
    'instrument symbol ticker series seriesid serieskey key ric security name variable tenor',
  value:
    'value obsvalue observationvalue mid pxmid midprice pricemid midpx last pxlast lastprice pricelast lastpx close pxclose closeprice closingprice priceclose midpriceclose quote level',
  bid: 'bid sell sellprice',
  ask: 'ask buy buyprice',
  cusip: 'cusip cusipnumber cusipno cusipid cusip9 idcusip isin idisin isincode cusipisin',
  type: 'type securitytype kind',
  maturity: 'maturity maturitydate matures matdate',
  'dated-date': 'dateddate dated',
  settlement:
    'settlement settlementdate settle settledate settledt settlementdt settldate settdate stldate settles settlementday forsettlement valuedate deliverydate',
  'call-date': 'calldate',
  coupon: 'coupon couponrate cpn interestrate intrate rate',
  'base-cpi': 'basecpi baserefcpi refcpiondateddate dateddatecpi dateddaterefcpi',
  price: 'price cleanprice priceclean endofday',
  yield: 'yield ytm realyield yldytmmid midyield yieldmid',
  face: 'originalface origface originalfacevalue originalfaceamount originalpar originalprincipal face faceamount facevalue par paramount parvalue nominal nominalamount nominalvalue notional principal principalamount quantity qty position shares sharespar units bonds numberofbonds noofbonds amount',
  side: 'side longshort ls direction buysell bs sign',
  'index-ratio': 'indexratio inflationfactor indexfactor factor',
} as const;

export type Role = keyof typeof HEADERS;
export const ROLES = Object.keys(HEADERS) as Role[];

const BY_KEY = new Map(
  ROLES.flatMap((role) =>
    HEADERS[role].split(' ').map((key, rank) => [key, { role, rank }] as const),
  ),
);
/** A bid or an ask, with words for a price in any order: `PX_BID`, `Clean Ask Price`, `Price (Bid)`. */
const SIDE = /^(?:price|px|clean|quote)*(?:(bid)|ask|asked|offer)(?:price|px|clean|quote)*$/;
const LONGEST_HEADER = 1_000;
/** A remark that makes a price or an amount another thing, as in `Price (dirty)`. */
const OTHER_MEASURE = /[([].*\b(dirty|full|invoice|adj|adjusted|indexed|current|change)\b/i;

/** A header without the unit or remark that follows it, as in `DGS10 (%)`. */
export function withoutRemark(header: string): string {
  return header
    .slice(0, LONGEST_HEADER)
    .replace(/(\([^()]*\)|\[[^[\]]*\]|%|\*)$/, '')
    .trim();
}

/** A header as it is compared: `Maturity Date` and `maturity_date` are both `maturitydate`. */
export function keyOfHeader(header: string): string {
  return withoutRemark(header)
    .toLowerCase()
    .replace(/[\s_.:#/-]/g, '');
}

export function roleOfHeader(header: string): Role | undefined {
  const key = keyOfHeader(header);
  const side =
    SIDE.exec(key) ??
    SIDE.exec(
      header
        .slice(0, 40)
        .toLowerCase()
        .replace(/[\s()]/g, ''),
    );
  const role = side ? (side[1] ? 'bid' : 'ask') : BY_KEY.get(key)?.role;
  return role && OTHER_MEASURE.test(header.slice(0, LONGEST_HEADER)) ? undefined : role;
}

/** 0 for the header that names a role best. */
export function rankOfHeader(header: string): number {
  const key = keyOfHeader(header);
  return BY_KEY.get(key)?.rank ?? (SIDE.test(key) ? 0.5 : BY_KEY.size);
}
