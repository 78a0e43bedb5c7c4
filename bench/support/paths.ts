import { resolve } from 'node:path';

// npm runs scripts from the top of the checkout.
export const BINARY = resolve('dist/cli/main.js');
export const COMPILED = resolve('.cache/bench');

/** A script of bench/ as `compile` leaves it, ready for plain Node and its profiler. */
export const compiled = (name: string): string => resolve(COMPILED, `${name}.js`);
