import type { Rejection } from '../../monitor/rejection.js';
import { printable, type Printer } from './printer.js';

export function describeRejection({ place, code, reason }: Rejection): string {
  return printable(`${place}: ${reason} (${code})`);
}

/** A line for each rejection, and their count at the end. */
export function rejectionList(): Printer<Rejection> {
  const counts = new Map<string, number>();
  return {
    print(rejection) {
      counts.set(rejection.code, (counts.get(rejection.code) ?? 0) + 1);
      return `rejected: ${describeRejection(rejection)}\n`;
    },
    end() {
      const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
      const kinds = [...counts].map(([code, count]) => `${count} ${code}`).join(', ');
      const advice = counts.has('unknown-bond') ? '; --bonds FILE gives the terms of TIPS' : '';
      return total > 0 ? `${total} rejected: ${kinds}${advice}\n` : '';
    },
  };
}
