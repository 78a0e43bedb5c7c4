import { dirname } from 'node:path';
import { InputError } from '../../market/input-error.js';
import { applies, identityOf, idleRules, rulesOfMarket } from '../../monitor/alerts/rule-scope.js';
import type { AlertRule } from '../../monitor/alerts/rules.js';
import type { MonitorDefinition } from '../../monitor/reporter.js';
import { type Config, loadConfig, parseConfig } from '../../service/config/load-config.js';
import { parseYaml, readConfigText } from '../../service/config/read-yaml.js';
import { printNote } from '../file-options.js';

/** A replay connects to nothing, so it must not ask for these sections' secrets. */
const CONNECTIONS = [
  'kafka',
  'feeds',
  'influx',
  'webhooks',
  'http',
  'simulator',
  'checkpoints',
  'download',
];

/** The configuration that --alerts names, which may hold nothing but rules. */
export function alertConfig(path: string | true): Config {
  if (path === true) return loadConfig();
  if (/^-$|\.(csv|tsv|txt|xlsx|xml|jsonl|gz)$/i.test(path)) {
    throw new InputError(
      `--alerts takes ${path} for its file of rules; put the files to replay before --alerts`,
    );
  }
  const text = readConfigText(path);
  const document = parseYaml(text, path);
  if (typeof document !== 'object' || document === null || Array.isArray(document)) {
    throw new InputError(`${path}: expected "version: 1", and then the rules under "alerts:"`);
  }
  const kept = Object.entries(document).filter(([key]) => !CONNECTIONS.includes(key));
  return parseConfig(JSON.stringify(Object.fromEntries(kept)), path, dirname(path), process.env);
}

/** The rules that apply to these monitors. Each one left out is named, lest its silence mislead. */
export function rulesToReplay(
  all: readonly AlertRule[],
  monitors: readonly MonitorDefinition[],
): AlertRule[] {
  const names = monitors.map(({ settings }) => settings.name);
  const rules: AlertRule[] = [];
  for (const rule of rulesOfMarket(all, monitors)) {
    const matches = monitors.some((one) => applies(rule, identityOf(one)));
    if (rule.kind === 'silent') printNote(`rule ${rule.name} is left out: it goes by the clock`);
    else if (!matches)
      printNote(`rule ${rule.name} is left out: it is for another model, monitor or market`);
    else rules.push({ ...rule, monitors: rule.monitors?.filter((name) => names.includes(name)) });
  }
  if (rules.length === 0) {
    throw new InputError(
      `no alert rule applies to ${names.join(' or ')}; give your own with --alerts FILE`,
    );
  }
  const idle = idleRules(rules, monitors);
  if (idle.length > 0) throw new InputError(idle.join('; '));
  return rules;
}
