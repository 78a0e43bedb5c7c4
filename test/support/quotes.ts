/** A made-up day of calm zero-coupon yields. */
export const YIELDS = {
  'nominal-zero:6m': 3.1,
  'nominal-zero:2y': 3.3,
  'nominal-zero:3y': 3.42,
  'nominal-zero:5y': 3.71,
  'nominal-zero:10y': 4.2,
  'real-zero:5y': 1.5,
  'real-zero:8y': 1.75,
  'real-zero:10y': 1.9,
};

/** Swaps, and three-year options near Black's prices at 1.5% volatility, as spot premiums. */
export const DERIVATIVES = {
  'inflation-swap:2y': 2.2,
  'inflation-swap:3y': 2.3,
  'inflation-swap:30y': 2.8,
  'inflation-floor:3y:0': 0.4,
  'inflation-floor:3y:1': 6.5,
  'inflation-floor:3y:2': 63,
  'inflation-cap:3y:3': 30,
  'inflation-cap:3y:4': 2.8,
};

export const moved = (quotes, by, only = '') =>
  Object.fromEntries(
    Object.entries(quotes).map(([name, value]) => [
      name,
      name.startsWith(only) ? value + by : value,
    ]),
  );

/** Made-up CPI for 2005 to 2008, rising by 0.5 a month from 200. */
export const CPI = Array.from({ length: 48 }, (_, i) => ({
  month: 12 * 2005 + i,
  value: 200 + i / 2,
}));
