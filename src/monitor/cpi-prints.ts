import type { CpiHistory, CpiRelease } from '../market/cpi-history.js';
import { type Day, formatDay, formatMonth, type Month } from '../market/dates.js';
import type { TickAction } from '../market/events.js';
import type { CpiMonth } from '../market/reference-data.js';
import { CORRECTABLE_STEPS } from '../market/limits.js';
import { type UnusualPrint, unusualPrints } from '../market/unusual-cpi.js';
import type { Finding } from './reading.js';
import type { Rejection } from './rejection.js';
import type { SavedCpi } from './saved.js';

type Dispute = NonNullable<SavedCpi['cpiDisputes']>[number];

/** What a CPI tick would do. Nothing has happened until `change.apply` is called. */
export interface Verdict {
  readonly refusal?: { readonly code: Rejection['code']; readonly reason: string };
  /** `from` is the first day whose final may change. */
  readonly change?: { readonly from: Day; readonly apply: () => void };
}

/** Older months no longer reach an index ratio or a year's inflation. */
const MONTHS_WATCHED = 24;

/** The CPI prints that came as ticks, laid over the CPI file, and the disputes between them. */
export class CpiPrints {
  private prints = new Map<Month, CpiRelease>();
  /** The file's figure for each month that a tick corrected or cancelled. */
  private overruled = new Map<Month, number>();
  private disputes = new Map<Month, Dispute>();
  /** The figure of each month that a tick has vouched for. */
  private confirmed = new Map<Month, number>();
  private unusual?: { asOf: Day; revision: number; prints: UnusualPrint[] };
  /** After a restore with another CPI file: the months as the finals so far saw them. */
  private outdated: readonly CpiRelease[] | undefined;

  constructor(
    private readonly history: CpiHistory,
    private readonly file: readonly CpiMonth[],
  ) {}

  /** `print.knownFrom` is the tick's own day. */
  judge(
    print: CpiRelease,
    action: TickAction | undefined,
    canRestate: (day: Day) => boolean,
  ): Verdict {
    const { history } = this;
    const { month, knownFrom: day } = print;
    const standing = history.releaseOf(month);
    const value = action === 'cancel' ? undefined : history.asFirstPublished(month, print.value);
    if (value !== undefined && value === standing?.value)
      return this.confirm(standing, day, action);

    const fault = value !== undefined && history.faultWith({ ...print, value });
    if (fault) return { refusal: { code: 'cpi-conflict', reason: fault } };
    if (!standing) {
      if (value === undefined) return { refusal: { code: 'correction', reason: 'has no print' } };
      return { change: { from: day, apply: () => this.learn({ ...print, value }) } };
    }

    if (action && canRestate(standing.knownFrom)) {
      return { change: { from: standing.knownFrom, apply: () => this.replace(standing, value) } };
    }
    const refusal: Verdict['refusal'] = action
      ? {
          code: 'correction',
          reason: `came out on ${formatDay(standing.knownFrom)}, before the last ${CORRECTABLE_STEPS} steps; put the true figure in the CPI file, and reload`,
        }
      : {
          code: 'cpi-conflict',
          reason: `differs from the month's first value, ${standing.value}, which stands until a tick with "action": "correct" settles it`,
        };
    // An old record that is read again, as in a rebuild, is no new doubt.
    if (this.disputes.has(month) || !(action || canRestate(day))) return { refusal };
    const dispute = { month, standing: standing.value, other: value, from: day };
    return { refusal, change: { from: day, apply: () => this.disputes.set(month, dispute) } };
  }

  findings(asOf: Day): Finding[] {
    const findings: Finding[] = [];
    for (const { month, standing, other, from } of this.disputes.values()) {
      if (from > asOf) continue;
      const doubt = other === undefined ? 'a tick cancelled it' : `a tick gave ${other}`;
      const message = `The CPI for ${formatMonth(month)} is taken as ${standing}, but ${doubt}. Index ratios may be wrong until it is corrected or confirmed.`;
      findings.push({ status: 'degraded', code: 'cpi-conflict', message });
    }
    for (const { month, value, before } of this.unconfirmedOn(asOf)) {
      const move = (100 * Math.abs(value / before.value - 1)).toFixed(1);
      const message = `The CPI for ${formatMonth(month)}, ${value}, is ${move}% from that for ${formatMonth(before.month)}, ${before.value}, which is far more than usual. It is used. Send cpi:${formatMonth(month)} with "action": "correct" and the true figure, or the same one to confirm it, or mend the CPI file and reload.`;
      findings.push({ status: 'degraded', code: 'cpi-doubtful', message });
    }
    return findings;
  }

  /**
   * If the CPI file has changed under the finals, goes back to the months that they saw, and gives
   * the change that brings in the new ones.
   */
  fileChange(): Verdict['change'] {
    const { history, outdated } = this;
    if (!outdated) return undefined;
    this.outdated = undefined;
    const from = Math.min(...this.changedSince(outdated).map(({ knownFrom }) => knownFrom));
    const first = outdated.at(0)?.month ?? -Infinity;
    history.reset([...history.all().filter(({ month }) => month < first), ...outdated]);
    return { from, apply: () => this.rebuild() };
  }

  save(): SavedCpi {
    return {
      cpi: [...this.prints.values()],
      cpiOverruled: [...this.overruled],
      cpiDisputes: [...this.disputes.values()],
      cpiConfirmed: [...this.confirmed],
      cpiInUse: [...(this.outdated ?? this.history.all().slice(-MONTHS_WATCHED))],
    };
  }

  /** A month that the file has gained or changed since the save wins. Returns a sentence on each. */
  restore(saved: SavedCpi): string[] {
    const { cpi, cpiOverruled = [], cpiDisputes = [], cpiInUse } = saved;
    this.confirmed = new Map(saved.cpiConfirmed);
    this.prints = new Map(cpi.map((print) => [print.month, print]));
    this.overruled = new Map(cpiOverruled.filter(([month, value]) => this.inFile(month) === value));
    this.rebuild();
    const valueOf = (month: Month): number | undefined => this.history.releaseOf(month)?.value;
    for (const print of cpi) {
      this.prints.set(print.month, { ...print, value: valueOf(print.month) ?? print.value });
    }
    const open = cpiDisputes.filter(({ month, standing }) => valueOf(month) === standing);
    this.disputes = new Map(open.map((dispute) => [dispute.month, dispute]));
    this.outdated = cpiInUse && this.changedSince(cpiInUse).length > 0 ? cpiInUse : undefined;

    return (cpiInUse ?? cpi).flatMap(({ month, value }) => {
      const now = valueOf(month) ?? value;
      return now === value
        ? []
        : `the CPI file gives ${now} for ${formatMonth(month)}, in place of ${value}`;
    });
  }

  private unconfirmedOn(asOf: Day): UnusualPrint[] {
    const { revision } = this.history;
    if (this.unusual?.asOf !== asOf || this.unusual.revision !== revision) {
      this.unusual = { asOf, revision, prints: unusualPrints(this.history, asOf) };
    }
    return this.unusual.prints.filter(({ month, value }) => this.confirmed.get(month) !== value);
  }

  /** A tick that repeats the figure in use. It can move the release day earlier, or end a doubt. */
  private confirm(standing: CpiRelease, day: Day, action: TickAction | undefined): Verdict {
    const { month, value, knownFrom } = standing;
    const isUnusual = this.unconfirmedOn(knownFrom).some((print) => print.month === month);
    const from = isUnusual ? knownFrom : this.disputes.get(month)?.from;
    if (action && from !== undefined) {
      const apply = (): void => {
        this.disputes.delete(month);
        this.confirmed.set(month, value);
      };
      return { change: { from, apply } };
    }
    if (day >= knownFrom) return {};
    return { change: { from: day, apply: () => this.learn({ ...standing, knownFrom: day }) } };
  }

  private learn(print: CpiRelease): void {
    this.history.add(print);
    this.prints.set(print.month, print);
  }

  /** A corrected figure counts from the day on which the wrong one came out. */
  private replace(standing: CpiRelease, value: number | undefined): void {
    const { month } = standing;
    const inFile = this.inFile(month);
    if (inFile !== undefined) this.overruled.set(month, inFile);
    if (value === undefined) this.prints.delete(month);
    else this.prints.set(month, { ...standing, value });
    this.disputes.delete(month);
    this.rebuild();
  }

  private rebuild(): void {
    this.history.reset(this.file.filter(({ month }) => !this.overruled.has(month)));
    for (const print of this.prints.values()) this.history.add(print);
  }

  private inFile(wanted: Month): number | undefined {
    return this.file.find(({ month }) => month === wanted)?.value;
  }

  /** The months, from the first of these on, that are new or have another figure now. */
  private changedSince(earlier: readonly CpiRelease[]): CpiRelease[] {
    const before = new Map(earlier.map(({ month, value }) => [month, value]));
    const first = earlier.at(0)?.month ?? -Infinity;
    return this.history
      .all()
      .filter(({ month, value }) => month >= first && before.get(month) !== value);
  }
}
