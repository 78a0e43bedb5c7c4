import type { Reading } from '../reading.js';
import { durationMs } from './duration.js';
import { type Figure, parseFigure, type Visitor } from './figure-path.js';
import type { HealthRule, LevelRule, SpikeRule } from './rules.js';
import { figureName, formatChange, formatLevel, reasonsSentence } from './sentences.js';
import { correctLatest, lowestAfter, type SpikeWindow } from './spike-window.js';

export type ReadingRule = LevelRule | SpikeRule | HealthRule;

/** What one kind of rule measures, and when that is too much. */
export interface Condition {
  /** Saved state still holds for an edited rule as long as this is unchanged. */
  readonly signature: string;
  readonly holdMs: number;
  readonly figure?: Figure;
  readonly threshold?: number;
  readonly clear?: number;
  visit(reading: Reading, visitor: Visitor): void;
  measure(value: number, time: () => number, memory: { window?: SpikeWindow }): number;
  /** The value that is about to be measured corrects the last one. */
  restate?(value: number, memory: { window?: SpikeWindow }): void;
  raises(measured: number): boolean;
  clears(measured: number): boolean;
  sentence(firing: boolean, observed: Observation): string;
}

export interface Observation {
  readonly reading: Reading;
  /** The figure's path, with the item in place of any `*`. */
  readonly path: string;
  readonly value: number;
  readonly measured: number;
}

export function conditionOf(rule: ReadingRule): Condition {
  if (rule.kind === 'level') return level(rule);
  return rule.kind === 'spike' ? spike(rule) : health(rule);
}

/** By default a spike clears once the change in its window is back to half the size. */
export function spikeClear(rule: SpikeRule): number {
  return rule.clear ?? (rule.rise ?? rule.fall ?? 0) / 2;
}

function level(rule: LevelRule): Condition {
  const figure = parseFigure(rule.figure);
  const [side, sign] = rule.above === undefined ? ['below', -1] : ['above', 1];
  const threshold = rule.above ?? rule.below ?? 0;
  const clear = rule.clear ?? threshold;
  const show = (value: number): string => formatLevel(figure, value);
  return {
    signature: `level ${figure.path} ${side}`,
    holdMs: durationMs(rule.for ?? '0s'),
    figure,
    threshold,
    clear,
    visit: figure.visit,
    measure: (value) => value,
    raises: (value) => sign * value > sign * threshold,
    clears: (value) => sign * value <= sign * clear,
    sentence: (firing, { path, value }) =>
      firing
        ? `${figureName(path)} is ${show(value)}, ${side} ${show(threshold)}${rule.for ? ` for ${rule.for}` : ''}.`
        : `${figureName(path)} is back to ${show(value)}; the alert clears at ${show(clear)}.`,
  };
}

function spike(rule: SpikeRule): Condition {
  const figure = parseFigure(rule.figure);
  const [verb, sign] = rule.rise === undefined ? ['fallen', -1] : ['risen', 1];
  const threshold = rule.rise ?? rule.fall ?? 0;
  const clear = spikeClear(rule);
  const lengthMs = durationMs(rule.within);
  return {
    signature: `spike ${figure.path} ${verb} ${lengthMs}`,
    holdMs: 0,
    figure,
    threshold,
    clear,
    visit: figure.visit,
    measure: (value, time, memory) => {
      // A fall is a rise of the negative. Adding zero avoids -0, which JSON cannot keep.
      const signed = sign * value + 0;
      memory.window ??= { latest: signed, lows: [] };
      return signed - lowestAfter(memory.window, signed, time(), lengthMs);
    },
    restate: (value, { window }) => window && correctLatest(window, sign * value + 0),
    raises: (change) => change >= threshold,
    clears: (change) => change <= clear,
    sentence: (firing, { path, value, measured }) =>
      firing
        ? `${figureName(path)} has ${verb} ${formatChange(figure, measured)} within ${rule.within}, from ${formatLevel(figure, value - sign * measured)} to ${formatLevel(figure, value)}.`
        : `${figureName(path)} is ${formatLevel(figure, value)}, and has ${verb} no more than ${formatChange(figure, clear)} within ${rule.within}.`,
  };
}

function health(rule: HealthRule): Condition {
  return {
    signature: 'health',
    holdMs: durationMs(rule.for ?? '0s'),
    visit: (reading, visitor) => visitor('', reading.health.status === 'degraded' ? 1 : 0),
    measure: (degraded) => degraded,
    raises: (degraded) => degraded === 1,
    clears: (degraded) => degraded === 0,
    sentence: (firing, { reading }) =>
      firing
        ? `health is degraded, so treat its figures with care. ${reasonsSentence(reading)}`.trim()
        : `health is ${reading.health.status} again.`,
  };
}
