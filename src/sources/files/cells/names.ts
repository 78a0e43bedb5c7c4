import { InputError, quoted } from '../../../market/input-error.js';
import {
  type Instrument,
  parseInstrument,
  parseTenor,
  RATE_KINDS,
} from '../../../market/instrument.js';
import { inFull } from '../contents.js';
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
          `cannot map ${inFull(name)} to ${quoted(given)}: expected an instrument such as real-zero:5y, cpi, ignore, or one of ${ROLES.join(', ')}`,
        );
      }
      this.mapped.set(keyOf(name), target);
    }
  }

  isMapped(name: string): boolean {
    return this.targetOf(name) !== undefined;
  }

  isMappedWhole(name: string): boolean {
    return this.mapped.has(keyOf(name));
  }

  isIgnored(name: string): boolean {
    return this.targetOf(name) === 'ignore';
  }

  roleOf(header: string): Role | undefined {
    const target = this.targetOf(header);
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

  meaningOf(name: string): Meaning | undefined {
    const target = this.targetOf(name);
    const text = target ?? withoutRemark(name);
    const instrument = instrumentOf(text);
    if (instrument) return { kind: 'quote', instrument };
    const published = target
      ? undefined
      : (publishedMeaning(name.slice(0, 1_000)) ?? publishedMeaning(text));
    return published ?? (/^cpi([\s_-]?u)?([\s_-]?nsa)?$/i.test(text) ? { kind: 'cpi' } : undefined);
  }

  /** A series may also be mapped by the key that the ECB puts in brackets after its title. */
  private targetOf(name: string): string | undefined {
    if (this.mapped.size === 0) return undefined;
    const key = /\(([\w.]{8,})\)$/.exec(name.slice(-100))?.[1];
    return this.mapped.get(keyOf(name)) ?? (key && this.mapped.get(keyOf(key)));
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
  // R's data frames turn every mark in a name into a dot, as in real.par.5y.
  const text = name
    .slice(0, 65)
    .replace(/^([a-z]+)\.([a-z]+)\.([\d.]+[my]|\w{9})(?=\.|$)/i, '$1-$2:$3')
    .replace(/(?<=:[\d.]+[my])\.(\.?)(?=\d)/i, (_, minus: string) => (minus ? ':-' : ':'));
  if (!text.includes(':') || text.length > 64) return undefined;
  try {
    return parseInstrument(text.replace(/ *: */g, ':').replace(/[\s_]/, '-'));
  } catch {
    return undefined;
  }
}
