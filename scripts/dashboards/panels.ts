import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import type * as stat from '@grafana/grafana-foundation-sdk/stat';
import type * as table from '@grafana/grafana-foundation-sdk/table';
import type * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { seriesTarget, tableTarget, type Target } from './influxql.js';

/** A panel before it is given its id and place. The grid is 24 wide. */
export interface Tile {
  readonly width: number;
  readonly height: number;
  readonly panel: dashboard.Panel;
}

export const UNIT = {
  probability: { unit: 'percentunit', decimals: 1 },
  percent: { unit: 'percent', decimals: 2 },
  bp: { unit: 'suffix: bp', decimals: 1 },
  price: { unit: 'none', decimals: 3 },
  ratio: { unit: 'none', decimals: 5 },
  money: { unit: 'locale', decimals: 0 },
  count: { unit: 'short', decimals: 0 },
  ms: { unit: 'ms' },
  bytes: { unit: 'bytes' },
  instant: { unit: 'dateTimeAsIso' },
  text: {},
} satisfies Record<string, dashboard.FieldConfig>;

interface Common {
  readonly title: string;
  readonly description?: string;
  readonly width: number;
  readonly height?: number;
  readonly query: string;
}

interface Plotted extends Common {
  readonly alias: string;
  readonly unit: dashboard.FieldConfig;
  /** Where alerts fire, lowest first. */
  readonly levels?: readonly dashboard.Threshold[];
}

type Override = dashboard.FieldConfigSource['overrides'][number];

export function override(name: string, properties: object): Override {
  return {
    matcher: { id: 'byName', options: name },
    properties: Object.entries(properties).map(([id, value]: [string, unknown]) => ({ id, value })),
  };
}

function tile(given: Common, height: number, target: Target, panel: dashboard.Panel): Tile {
  const { title, description, width } = given;
  const targets = [{ refId: 'A', ...target, _implementsDataqueryVariant: () => undefined }];
  return {
    width,
    height: given.height ?? height,
    panel: { title, description, datasource: target.datasource, targets, ...panel },
  };
}

function thresholds({ levels = [] }: Plotted): dashboard.ThresholdsConfig {
  const steps = [{ value: null, color: 'text' }, ...levels];
  return { mode: dashboard.ThresholdsMode.Absolute, steps };
}

export function figures(given: Plotted): Tile {
  const options: stat.Options = {
    graphMode: common.BigValueGraphMode.None,
    colorMode: common.BigValueColorMode.Value,
    justifyMode: common.BigValueJustifyMode.Center,
    textMode: common.BigValueTextMode.ValueAndName,
    wideLayout: true,
    showPercentChange: false,
    percentChangeColorMode: common.PercentChangeColorMode.Standard,
    orientation: common.VizOrientation.Auto,
    reduceOptions: { calcs: ['lastNotNull'] },
  };
  const color = { mode: dashboard.FieldColorModeId.Thresholds };
  return tile(given, 5, seriesTarget(given.query, given.alias), {
    type: 'stat',
    options,
    fieldConfig: {
      defaults: { ...given.unit, color, thresholds: thresholds(given) },
      overrides: [],
    },
  });
}

interface Chart extends Plotted {
  readonly style?: timeseries.FieldConfig;
  readonly overrides?: Override[];
  /** The shortest time bucket, for a query that groups by `$__interval`. */
  readonly interval?: string;
  /** Shows this much time up to now, in place of the dashboard's range. */
  readonly timeFrom?: string;
}

export function chart(given: Chart): Tile {
  const options: timeseries.Options = {
    legend: {
      showLegend: true,
      displayMode: common.LegendDisplayMode.List,
      placement: common.LegendPlacement.Bottom,
      calcs: [],
    },
    tooltip: { mode: common.TooltipDisplayMode.Multi, sort: common.SortOrder.Descending },
  };
  const { Dashed, Off } = common.GraphThresholdsStyleMode;
  const custom: timeseries.FieldConfig = {
    lineWidth: 1,
    showPoints: common.VisibilityMode.Auto,
    thresholdsStyle: { mode: given.levels ? Dashed : Off },
    ...given.style,
  };
  const color = { mode: dashboard.FieldColorModeId.PaletteClassic };
  return tile(given, 8, seriesTarget(given.query, given.alias), {
    type: 'timeseries',
    interval: given.interval,
    timeFrom: given.timeFrom,
    options,
    fieldConfig: {
      defaults: { ...given.unit, color, thresholds: thresholds(given), custom },
      overrides: given.overrides ?? [],
    },
  });
}

interface Grid extends Common {
  /** The tags and columns to show, in order. */
  readonly columns: Readonly<Record<string, dashboard.FieldConfig>>;
  readonly hidden?: readonly string[];
  readonly sortBy?: common.TableSortByFieldState;
}

export function grid(given: Grid): Tile {
  const names = Object.keys(given.columns);
  const options: table.Options = {
    frameIndex: 0,
    showHeader: true,
    cellHeight: common.TableCellHeight.Sm,
    sortBy: given.sortBy ? [given.sortBy] : [],
  };
  const overrides = Object.entries(given.columns)
    .map(([name, config]) => override(name, config))
    .filter(({ properties }) => properties.length > 0);
  // Grafana puts tags in no fixed order, and the time of a row of several last() is meaningless.
  const organize = {
    excludeByName: Object.fromEntries(['Time', ...(given.hidden ?? [])].map((name) => [name, !names.includes(name)])),
    indexByName: Object.fromEntries(names.map((name, position) => [name, position])),
  };
  return tile(given, 8, tableTarget(given.query), {
    type: 'table',
    options,
    transformations: [{ id: 'organize', options: organize }],
    fieldConfig: { defaults: {}, overrides },
  });
}
