/** Gompertz's law for US women, S(x) = exp(−e^(k(x − m))), as Bégin (2016) takes it from Pflaumer. */
const K = 0.0938;
const MODAL_AGE = 87.047;
/** The chance of reaching it from 110 is under 1e-20. */
const OLDEST_AGE = 130;

/** The chance of dying in each coming year, for one alive at its start. The last is 1. */
export function deathRates(age: number): number[] {
  const hazard = (at: number): number => Math.exp(K * (at - MODAL_AGE));
  const rates: number[] = [];
  for (let at = age; at < OLDEST_AGE; at++) rates.push(-Math.expm1(hazard(at) - hazard(at + 1)));
  return [...rates, 1];
}
