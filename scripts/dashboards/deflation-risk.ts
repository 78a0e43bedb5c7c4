import { MEASUREMENT } from '../../src/sinks/influx/series.js';
import { alertAnnotations, board, lastCloseVariable, marketVariable, SINCE_2008, tagVariable } from './board.js';
import { closesRow } from './risk-closes.js';
import { latestRow } from './risk-latest.js';

const { horizon, reading } = MEASUREMENT;

export const deflationRisk = board({
  uid: 'deflation-risk',
  title: 'Deflation risk',
  from: SINCE_2008,
  variables: [
    marketVariable,
    tagVariable('horizon', [horizon], { within: ['source', 'market'], preferred: '1y' }),
    tagVariable('monitor', [reading], { within: ['source', 'market'] }),
    lastCloseVariable('market'),
  ],
  annotations: alertAnnotations,
  rows: { Latest: latestRow, 'Closes': closesRow },
});
