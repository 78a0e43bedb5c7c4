import { serialise } from '../../monitor/json/serialise.js';
import type { Printer } from './printer.js';

export const jsonLines: Printer<object> = { print: (message) => `${serialise(message)}\n` };
