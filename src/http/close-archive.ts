import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { serialise } from '../monitor/json/serialise.js';
import type { Reading } from '../monitor/reading.js';

/** A month's readings as JSON, by step. */
type Lines = Map<string, string>;

const monthOfStep = (step: string): string => step.slice(0, 'YYYY-MM'.length);

/**
 * One monitor's final readings, compressed a month at a time. Readings of one month are much
 * alike, so thirty years of them take about ten megabytes.
 */
export class CloseArchive {
  private readonly packed = new Map<string, Buffer>();
  private writing: { month: string; lines: Lines } | undefined;
  private read: { month: string; lines: Lines } | undefined;

  put(reading: Reading): void {
    const month = monthOfStep(reading.step);
    if (this.writing?.month !== month) {
      if (this.writing) {
        const text = [...this.writing.lines].map((entry) => entry.join('\t')).join('\n');
        this.packed.set(this.writing.month, deflateRawSync(text, { level: 1 }));
      }
      this.writing = { month, lines: this.unpack(month) };
      this.read = undefined;
    }
    this.writing.lines.set(reading.step, serialise(reading));
  }

  get(step: string): Reading | undefined {
    const month = monthOfStep(step);
    let held = this.writing?.month === month ? this.writing : this.read;
    if (held?.month !== month) held = this.read = { month, lines: this.unpack(month) };
    const text = held.lines.get(step);
    return text === undefined ? undefined : (JSON.parse(text) as Reading);
  }

  /** Forgets the months before that of a step. */
  dropBefore(step: string): void {
    for (const month of this.packed.keys())
      if (month < monthOfStep(step)) this.packed.delete(month);
  }

  private unpack(month: string): Lines {
    const bytes = this.packed.get(month);
    const lines = bytes ? inflateRawSync(bytes).toString().split('\n') : [];
    return new Map(lines.map((line) => line.split('\t') as [string, string]));
  }
}
