import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { provisioningFiles } from '../../scripts/dashboards/provisioning.js';
import { BOARDS, panelsOf, RULE_FILE, RULES } from './provisioned.js';

const read = (name: string) => parse(readFileSync(`dashboards/${name}.yaml`, 'utf8'));
const [closes, ticks] = read('datasources/influxdb').datasources;

it('dashboards/ is what `npm run generate` makes', () => {
  const shipped = readdirSync('dashboards', { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join('dashboards', name)).isFile())
    .map((name) => [name.replaceAll('\\', '/'), readFileSync(join('dashboards', name), 'utf8')]);
  expect(Object.fromEntries(shipped)).toEqual(provisioningFiles());
});

describe.each(Object.entries(BOARDS))('%s', (_, board) => {
  it('gives each panel its own id and its own cells of the grid', () => {
    const cells = board.panels.flatMap(({ gridPos: { x, y, w, h } }) => {
      expect(x + w).toBeLessThanOrEqual(24);
      return Array.from({ length: w * h }, (_, at) => `${x + (at % w)} ${y + Math.floor(at / w)}`);
    });
    expect(new Set(cells).size).toBe(cells.length);
    expect(new Set(board.panels.map(({ id }) => id)).size).toBe(board.panels.length);
  });

  it('reads one source and one retention policy at a time, and says which', () => {
    for (const { datasource, query } of panelsOf(board).flatMap(({ targets }) => targets)) {
      const policies = [...new Set(query.match(/"\w+"(?=\.")/g))];
      expect([datasource.uid, ...policies]).toBeOneOf([[closes.uid, '"history"'], [ticks.uid, '"ticks"']]);
      expect(query).toContain('"source" =~ /^${source:regex}$/');
    }
    for (const { type, title } of board.panels) {
      if (type === 'row') expect(title).toContain('$source');
    }
  });

  // InfluxDB 1.12 answers "only one retention policy allowed", though the 1.6 of local tests does not.
  it('lists tag values without naming retention policies', () => {
    const lists = board.templating.list.flatMap(({ query }) => /^SHOW TAG VALUES FROM (.+) WITH/.exec(query)?.[1] ?? []);
    expect(lists).not.toEqual([]);
    expect(lists.filter((sources) => sources.includes('.'))).toEqual([]);
  });

  it('names in its titles only variables that it has', () => {
    const used = board.panels.flatMap(({ title }) => title.match(/(?<=\$)\w+/g) ?? []);
    expect(board.templating.list.map(({ name }) => name)).toEqual(expect.arrayContaining(used));
  });
});

// What Grafana's loader (pkg/services/provisioning/alerting) and expressions (pkg/expr) insist on.
describe('the rules', () => {
  it('are in a group that Grafana can schedule', () => {
    expect(RULE_FILE).toMatchObject({
      apiVersion: 1,
      groups: [{ name: expect.any(String), folder: expect.any(String), interval: expect.stringMatching(/^[1-9]\d*0s$/) }],
    });
    for (const key of ['uid', 'title']) expect(new Set(RULES.map((rule) => rule[key])).size).toBe(RULES.length);
  });

  it.each(RULES)('$uid can be loaded', ({ data, ...rule }) => {
    expect(rule.uid).toMatch(/^[\w-]{1,40}$/);
    expect(rule.for).toMatch(/^\d+[smh]$/);
    // Outside a query's model, Grafana takes $name from its environment.
    expect(JSON.stringify(rule)).not.toContain('$');
    const [query, reduce, threshold] = data;
    expect(query).toMatchObject({ datasourceUid: ticks.uid, model: { rawQuery: true } });
    expect(query.relativeTimeRange.from).toBeGreaterThan(query.relativeTimeRange.to);
    expect(reduce).toMatchObject({ datasourceUid: '__expr__', model: { expression: query.refId } });
    expect(threshold).toMatchObject({ refId: rule.condition, model: { expression: reduce.refId } });
    expect(threshold.model.conditions).toHaveLength(1);
  });

  it('all go to the contact point', () => {
    const { contactPoints: [contact], policies } = read('notifications/contact');
    expect(contact.receivers).toMatchObject([{ settings: { url: '$GRAFANA_ALERT_URL' } }]);
    expect(policies).toMatchObject([{ orgId: RULE_FILE.groups[0].orgId, receiver: contact.name }]);
  });

  it('fire and clear where the monitor does', () => {
    const levels = RULES.map(({ uid, data }) => {
      const { evaluator, unloadEvaluator } = data[2].model.conditions[0];
      return [uid, evaluator.type, evaluator.params[0], unloadEvaluator?.params[0]];
    });
    expect(levels).toEqual([
      ['joint-deflation-scare', 'gt', 0.25, 0.15],
      ['joint-deflation-critical', 'gt', 0.4, 0.25],
      ['joint-deflation-spike', 'gt', 0.15, 0.075],
      ['joint-breakeven-fall', 'gt', 0.4, 0.2],
      ['deflation-scare', 'gt', 0.05, 0.02],
      ['deflation-critical', 'gt', 0.25, 0.15],
      ['deflation-spike', 'gt', 0.1, 0.05],
      ['par-spread', 'gt', 25, 20],
      ['monitor-dead', 'lt', 1, undefined],
    ]);
  });
});
