export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** aᵀ·M·b */
export function bilinear(
  a: readonly number[],
  M: readonly (readonly number[])[],
  b: readonly number[],
): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) {
    if (a[i] === 0) continue;
    for (let j = 0; j < b.length; j++) total += a[i] * M[i][j] * b[j];
  }
  return total;
}
