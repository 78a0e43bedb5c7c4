declare module 'kalman-filter' {
  type Matrix = number[][];
  type ByStep = (at: { index: number }) => Matrix;
  export interface State {
    readonly mean: Matrix;
  }
  export class KalmanFilter {
    constructor(options: {
      dynamic: {
        dimension: number;
        init: { mean: Matrix; covariance: Matrix; index: number };
        transition: ByStep;
        constant: ByStep;
        covariance: ByStep;
      };
      observation: { dimension: number; stateProjection: Matrix; covariance: Matrix };
    });
    filter(step: { previousCorrected?: State; observation: number[] }): State;
  }
}
