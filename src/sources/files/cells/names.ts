import { InputError, quoted } from '../../../market/input-error.js';
import {
  type Instrument,
  parseInstrument,
  parseTenor,
  RATE_KINDS,
} from '../../../market/instrument.js';
import type { ReadingHints } from '../hints.js';
import { monthNumber } from './date-spellings.js';
import { type Meaning, publishedMeaning, TREASURY_NOMINAL, TREASURY_REAL } from './publishers.js';
import { type Role, roleOfHeader, ROLES, withoutRemark } from './roles.js';

const TENOR = /^(\d{1,3}(?:[.,]\d{1,2})?)[\s_-]?(?:(m)(?:os?|ths?|onths?)?|y(?:rs?|ears?)?)$/i;
const TREASURY_NOMINAL_TENORS = ['3m', '6m', '1y', '2y', '3y', '5y', '7y', '10y'];
const TREASURY_REAL_TENORS = /^5y,7y,10y(,20y(,30y)?)?$/;

/** Reads headers and symbols, by the user's mapping first and then by the names that we know. */
export class Names {
  private readonly mapped = new Map<string, string>();

  constructor(private readonly hints: ReadingHints) {
    for (const [name, given] of Object.entries(hints.map ?? {})) {
      const target = given.trim().toLowerCase();
      if (![...ROLES, 'cpi', 'ignore'].includes(target) && !instrumentOf(target)) {
        throw new InputError(
          `cannot map ${quoted(name)} to ${quoted(given)}: expected an instrument such as real-zero:5y, cpi, ignore, or one of ${ROLES.join(', ')}`,
        );
      }
      this.mapped.set(keyOf(name), target);
    }
  }

  isMapped(name: string): boolean {
    return this.mapped.has(keyOf(name));
  }

  roleOf(header: string): Role | undefined {
    const target = this.mapped.get(keyOf(header));
    return target === undefined ? roleOfHeader(header) : ROLES.find((role) => role === target);
  }

  /** Whether a cell looks like part of a header. */
  isKnown(cell: string): boolean {
    if (cell === '' || /^[-\d.,/: ]+$/.test(cell)) return this.isMapped(cell);
    return Boolean(
      this.isMapped(cell) ||
      roleOfHeader(cell) ||
      this.meaningOf(cell) ||
      tenorOf(cell) ||
      monthNumber(cell.toLowerCase()),
    );
  }

  /** The meanings of a table's series. They are read together, since a bare tenor needs the rest. */
  meaningsOf(names: readonly string[], place: string): (Meaning | undefined)[] {
    const tenors = names.map((name) => (this.isMapped(name) ? undefined : tenorOf(name)));
    const meanings = names.map((name) => this.meaningOf(name));
    const bare = names.filter((_, index) => tenors[index]);
    if (bare.length === 0) return meanings;
    const curve = this.curveOf(bare);
    if (!curve && meanings.some((meaning) => meaning?.kind === 'quote')) return meanings;
    if (!curve) {
      throw new InputError(
        `${place}: ${quoted(bare[0])} names a tenor but not its curve; say which with --curve ${RATE_KINDS.join(', ')}`,
      );
    }
    return tenors.map((tenor, index) =>
      tenor
        ? {
            kind: 'quote',
            instrument: parseInstrument(`${curve.kind}:${tenor}`),
            publisher: curve.publisher,
          }
        : meanings[index],
    );
  }

  private meaningOf(name: string): Meaning | undefined {
    const target = this.mapped.get(keyOf(name));
    const text = target ?? withoutRemark(name);
    const instrument = instrumentOf(text);
    if (instrument) return { kind: 'quote', instrument };
    const published = target
      ? undefined
      : (publishedMeaning(name.slice(0, 200)) ?? publishedMeaning(text));
    return published ?? (/^cpi([\s_-]?u)?([\s_-]?nsa)?$/i.test(text) ? { kind: 'cpi' } : undefined);
  }

  /** The Treasury's two files differ only in their tenors, and in "Yr" against "YR". */
  private curveOf(bare: readonly string[]): { kind: string; publisher?: string } | undefined {
    const tenors = bare.map((name) => tenorOf(name) ?? '');
    if (bare.every((name) => /\d[\s_]?(mo|month|yr)$/i.test(withoutRemark(name)))) {
      const isWhole = TREASURY_NOMINAL_TENORS.every((tenor) => tenors.includes(tenor));
      if (isWhole) return { kind: 'nominal-par', publisher: TREASURY_NOMINAL };
      const sorted = tenors.toSorted((a, b) => parseFloat(a) - parseFloat(b)).join();
      if (TREASURY_REAL_TENORS.test(sorted) && !bare.some((name) => name.includes('Yr'))) {
        return { kind: 'real-par', publisher: TREASURY_REAL };
      }
    }
    return this.hints.curve && { kind: this.hints.curve };
  }
}

function keyOf(name: string): string {
  return name.trim().toLowerCase().replace(/\s+/g, ' ');
}

function tenorOf(name: string): string | undefined {
  const parts = TENOR.exec(withoutRemark(name));
  const tenor = parts ? parts[1].replace(',', '.') + (parts[2] ? 'm' : 'y') : '';
  return parseTenor(tenor) ? tenor : undefined;
}

function instrumentOf(name: string): Instrument | undefined {
  if (!name.includes(':') || name.length > 64) return undefined;
  try {
    return parseInstrument(name.replace(/ *: */g, ':').replace(/[\s_]/, '-'));
  } catch {
    return undefined;
  }
}
