import { MEASUREMENT } from '../../src/sinks/influx/series.js';
import { alertAnnotations, board, monitorVariables, SINCE_2008, tagVariable } from './board.js';
import { closeVariables, LAST_CLOSE, LIVE } from './latest.js';
import { closesRow } from './risk-closes.js';
import { intradayCharts, latestTiles } from './risk-latest.js';

export const deflationRisk = board({
  title: 'Deflation risk',
  from: SINCE_2008,
  variables: [
    ...monitorVariables,
    tagVariable('horizon', [MEASUREMENT.horizon], { within: ['source', 'market'], preferred: '1y' }),
    ...closeVariables('market'),
  ],
  annotations: alertAnnotations,
  rows: {
    Live: [...latestTiles(LIVE), ...intradayCharts],
    'Last close': latestTiles(LAST_CLOSE),
    Closes: closesRow,
  },
});
