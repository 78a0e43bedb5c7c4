"""statsmodels' compiled Kalman filter, in each of its modes, storing no more than we do."""

from time import process_time

import numpy as np
from statsmodels.tsa.statespace import kalman_filter as kf

from serve import serve

METHODS = {
    "univariate": kf.FILTER_UNIVARIATE,
    "conventional": kf.FILTER_CONVENTIONAL,
    "collapsed": kf.FILTER_UNIVARIATE | kf.FILTER_COLLAPSED,
}
ONLY_FILTERED_MEANS = kf.MEMORY_CONSERVE & ~kf.MEMORY_NO_FILTERED_MEAN


def build(job, method):
    forms = np.array(job["forms"])
    quotes, states = forms.shape[0], forms.shape[1] - 1
    model = kf.KalmanFilter(quotes, states, filter_method=method, conserve_memory=ONLY_FILTERED_MEANS)
    # The collapsed mode takes no intercept.
    model.bind(np.array(job["observations"]) - forms[:, 0])
    model["design"] = forms[:, 1:]
    model["obs_cov"] = np.diag(job["variances"])
    model["selection"] = np.eye(states)

    # Its matrices at t lead to t + 1, so the last is never used.
    passages = [job["passages"][str(gap)] for gap in job["gaps"] + job["gaps"][-1:]]
    for name, key in [("transition", "F"), ("state_intercept", "c"), ("state_cov", "Q")]:
        model[name] = np.stack([np.array(passage[key]) for passage in passages], axis=-1)
    model.initialize_known(np.array(job["x"]), np.array(job["P"]))

    def run():
        started = process_time()
        # The public filter() would also copy everything into a results object.
        done = model._filter()
        seconds = process_time() - started
        return {
            "seconds": seconds,
            "states": np.array(done.filtered_state).T.ravel().tolist(),
            "logLikelihood": float(np.sum(done.loglikelihood)),
        }

    return run


serve("statsmodels", lambda job: {name: build(job, method) for name, method in METHODS.items()})
