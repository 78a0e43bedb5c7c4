import { formatTenor } from '../../market/instrument.js';
import type { Model } from '../../models/model.js';
import { PRINTED_CPI_YEARS } from '../../pricing/printed-cpi.js';
import type { MonitorSettings } from '../settings.js';
import { JOINT_RULES, PAPERS_RULES } from './default-rules.js';
import { EVERY, parseFigure } from './figure-path.js';
import type { AlertRule } from './rules.js';

/** A monitor as a reading names it: `model` is the parameter set's id. */
export interface MonitorIdentity {
  readonly monitor: string;
  readonly market: string;
  readonly model: string;
}

export function familyOf(modelId: string): string {
  return modelId.split('/', 1)[0];
}

export function applies(rule: AlertRule, { monitor, market, model }: MonitorIdentity): boolean {
  return (
    (rule.monitors?.includes(monitor) ?? true) &&
    (rule.markets?.includes(market) ?? true) &&
    (rule.models?.some((name) => name === model || name === familyOf(model)) ?? true)
  );
}

interface ConfiguredMonitor {
  readonly settings: MonitorSettings;
  readonly model: Pick<Model, 'id' | 'hasNominalCurve' | 'printedCpi'>;
}

export function identityOf({ settings, model }: ConfiguredMonitor): MonitorIdentity {
  return { monitor: settings.name, market: settings.market, model: model.id };
}

const isAmong = (rules: readonly AlertRule[], rule: AlertRule): boolean => rules.includes(rule);

/**
 * The rules as they stand for one market's monitors. Where a joint model runs, it raises the
 * alarms, and the default rules for the papers' models only inform.
 */
export function rulesOfMarket(
  rules: readonly AlertRule[],
  monitors: readonly ConfiguredMonitor[],
): AlertRule[] {
  const watches = (rule: AlertRule): boolean =>
    monitors.some((one) => applies(rule, identityOf(one)));
  if (!JOINT_RULES.some(watches)) return rules.filter((rule) => !isAmong(JOINT_RULES, rule));
  return rules.flatMap((rule): AlertRule[] => {
    if (!isAmong(PAPERS_RULES, rule)) return [rule];
    return watches(rule) ? [{ ...rule, severity: 'info' }] : [];
  });
}

/**
 * A sentence for each rule that could never fire on these monitors, since a desk would take its
 * silence for calm. A default rule for a model that is not being run is no fault.
 */
export function idleRules(
  rules: readonly AlertRule[],
  monitors: readonly ConfiguredMonitor[],
): string[] {
  return rules.flatMap((rule) => {
    const unknown = rule.monitors?.find((name) => !monitors.some((m) => m.settings.name === name));
    if (unknown !== undefined) return `alert rule ${rule.name}: there is no monitor ${unknown}`;

    const matched = monitors.filter((one) => applies(rule, identityOf(one)));
    if (matched.length === 0) {
      const isDefault =
        isAmong(JOINT_RULES, rule) || PAPERS_RULES.some(({ name }) => name === rule.name);
      return isDefault ? [] : `alert rule ${rule.name} matches no monitor`;
    }
    if (!('figure' in rule)) return [];
    const { path } = parseFigure(rule.figure);
    const lacking = matched.map(
      ({ settings, model }) => missingInModel(path, model) ?? missingSetting(path, settings),
    );
    if (lacking.includes(undefined)) return [];
    return `alert rule ${rule.name} watches ${path}, so monitor ${matched[0].settings.name} needs ${lacking[0]}`;
  });
}

function missingInModel(path: string, model: ConfiguredMonitor['model']): string | undefined {
  if (path === 'parSpreadBp' && !model.hasNominalCurve) return 'a model with a nominal curve';
  const [, horizon, name] = path.split('/');
  if (name !== 'printedCpi') return undefined;
  if (!model.printedCpi) return 'a parameter set that forecasts the printed CPI';
  const only = formatTenor(PRINTED_CPI_YEARS);
  return [only, EVERY].includes(horizon) ? undefined : `${only} there: no other horizon has it`;
}

function missingSetting(path: string, settings: MonitorSettings): string | undefined {
  const [group, horizon, name, key] = path.split('/');
  if (group === 'forwards' && !settings.forwards) return 'forwards: true';
  if (group === 'move' && !settings.explain) return 'explain: true';
  if (group !== 'horizons') return undefined;

  const lacks = (keys: string[], wanted: string): boolean =>
    wanted === EVERY ? keys.length === 0 : !keys.includes(wanted);
  if (lacks(settings.horizons.map(formatTenor), horizon)) return `${horizon} among its horizons`;
  if (name === 'density' && lacks(settings.density.map(formatTenor), horizon)) {
    return `${horizon} under density`;
  }
  if (name.endsWith('ParPct') && !settings.parYields) return 'parYields: true';
  const list = name === 'options' ? 'strikes' : name;
  if (list === 'below' || list === 'above' || list === 'quantiles' || list === 'strikes') {
    if (lacks(settings[list].map(String), key)) return `${key} under ${list}`;
  }
  return undefined;
}
