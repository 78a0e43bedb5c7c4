import { serialise } from '../serialise.js';
import type { Printer } from './printer.js';

export const jsonLines: Printer<object> = { print: (message) => `${serialise(message)}\n` };
