/** Whole currency units, or cents where the amount is small. */
export function money(amount: number | undefined): string {
  if (amount === undefined) return '-';
  const maximumFractionDigits = Math.abs(amount) < 100 ? 2 : 0;
  return amount.toLocaleString('en-US', { maximumFractionDigits }).replace(/^-0$/, '0');
}
