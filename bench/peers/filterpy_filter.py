"""filterpy's unscented filter on Bégin's (2016) model, worked out here from its parameters alone."""

from time import process_time

import numpy as np
from filterpy.kalman import MerweScaledSigmaPoints, UnscentedKalmanFilter
from scipy.special import ndtr

from serve import serve

WEEKS_PER_YEAR = 52
# As ours: nodes are dropped under this, and the sum reaches this many deviations past a strike.
TOLERANCE = 2e-11
DEVIATIONS = 7


def log_transform(p, z, years):
    """For each z, the row of ln E_Q[discount·exp(z·y)] on (1, R, μ, h)."""
    z = np.asarray(z, dtype=complex)
    A, on_r, on_mu, on_h = (np.zeros_like(z) for _ in range(4))
    for _ in range(max(1, round(WEEKS_PER_YEAR * years))):
        r, mu, damping = on_r - 1, on_mu + z - 1, 1 - 2 * p["a"] * on_h
        shock_r, shock_mu = r * p["sigma"], mu * p["gamma"]
        A += r * p["thetaQ"] * (1 - p["kappa"]) + mu * p["nuQ"] * (1 - p["beta"])
        A += (shock_r**2 + shock_mu**2) / 2 + p["rho"] * shock_r * shock_mu
        A += on_h * (p["w"] * (1 - p["b"]) - p["a"]) - np.log(damping) / 2
        on_r, on_mu = p["kappa"] * r, p["beta"] * mu
        on_h = -z / 2 + p["b"] * on_h + (z - 2 * p["a"] * p["c"] * on_h) ** 2 / (2 * damping)
    return np.stack([A, on_r, on_mu, on_h], axis=-1)


def rate_form(p, quote):
    nominal, real = log_transform(p, [0, 1], quote["years"]).real
    horizon = max(1, round(WEEKS_PER_YEAR * quote["years"])) / WEEKS_PER_YEAR
    return (real - nominal if quote["kind"] == "inflation-swap" else -nominal) / horizon


class Smiles:
    """Black volatilities at all tenors and strikes at once. All that is free of the state is ready."""

    def __init__(self, p, tenors, strikes_pct, start):
        x = np.array([1, *start])
        z = np.outer(tenors, np.log1p(np.array(strikes_pct) / 100))
        ends, spacings, reaches = [], [], []
        for years, strikes in zip(tenors, z):
            at_zero, at_one, at_i = log_transform(p, [0, 1, 1j], years)
            mean, deviation = (at_i @ x).imag, np.sqrt(2 * ((at_zero - at_i) @ x).real)
            reach = np.abs(strikes - mean).max() + DEVIATIONS * deviation
            ends.append([at_zero.real, at_one.real])
            spacings.append(2 * np.pi / reach)
            reaches.append(np.sqrt(-2 * np.log(TOLERANCE)) / deviation)
        h = np.array(spacings)[:, None]
        u = h * (np.arange(np.ceil(np.max(reaches / h[:, 0]))) + 0.5)
        self.nodes = np.concatenate([log_transform(p, 1j * row, T) for row, T in zip(u, tenors)])
        self.shape = (*u.shape, 1)
        self.weights = np.exp(-1j * u[:, None, :] * z[:, :, None]) * (h / np.pi / (u**2 + 1j * u))[:, None, :]
        self.ends = np.repeat(np.array(ends), len(strikes_pct), axis=0).transpose(1, 0, 2)
        self.aliased = np.repeat(1 / (1 + np.exp(2 * np.pi / h)), len(strikes_pct))
        self.z = z.ravel()
        self.root_years = np.repeat(np.sqrt(tenors), len(strikes_pct))
        self.last = 0.03 * self.root_years

    def volatilities(self, x, quoted):
        log_discount, log_real = self.ends @ x
        sums = (self.weights @ np.exp(self.nodes @ x).reshape(self.shape)).real.ravel()
        forward = np.exp(log_real - log_discount - self.z)
        put = (0.5 - forward * self.aliased - sums / np.exp(log_discount))[quoted]
        forward = forward[quoted]
        log_forward = np.log(forward)
        side = np.where(log_forward > 0, -1.0, 1.0)
        log_value = np.log(put + np.maximum(0, side) * (forward - 1))

        # Newton's method on the logarithm of the time value, from the last answer.
        s = self.last[quoted]
        for _ in range(50):
            d2 = log_forward / s - s / 2
            value = side * (forward * ndtr(side * (d2 + s)) - ndtr(side * d2))
            step = (log_value - np.log(value)) * value * np.sqrt(2 * np.pi) * np.exp(d2 * d2 / 2)
            s = s + step
            if np.abs(step / s).max() < 1e-7:
                break
        self.last[quoted] = s
        return s / self.root_years[quoted]


def prepare(job):
    p = job["parameters"]
    rates = np.array([rate_form(p, quote) for quote in job["rates"]])
    smiles = Smiles(p, job["tenors"], job["strikes"], job["x"])
    weeks = [{key: np.array(value) for key, value in week.items()} for week in job["weeks"]]
    means, persistence = np.array([[p["theta"], p["nu"], p["w"]], [p["kappa"], p["beta"], p["b"]]])
    covariance = p["rho"] * p["sigma"] * p["gamma"]
    x = np.ones(4)

    def measure(state, week, noise, centre):
        x[1:] = state
        predicted = np.concatenate([rates @ x, smiles.volatilities(x, week["quoted"])])
        # A volatility's error is in proportion to its level at the first sigma point, the centre.
        if not centre:
            centre.append(state)
            scale = (predicted / week["values"]) ** 2
            scale[: len(rates)] = 1
            np.fill_diagonal(noise, week["variances"] * scale)
        return predicted

    def run():
        points = MerweScaledSigmaPoints(3, alpha=0.001, beta=2, kappa=0, sqrt_method=lambda P: np.linalg.cholesky(P).T)
        ukf = UnscentedKalmanFilter(3, 1, 1, measure, lambda s, _: means + persistence * (s - means), points)
        ukf.x, ukf.P = np.array(job["x"]), np.array(job["P"])
        ukf.Q = np.array([[p["sigma"] ** 2, covariance, 0], [covariance, p["gamma"] ** 2, 0], [0, 0, 0]])
        states = []
        started = process_time()
        for week in weeks:
            ukf.Q[2, 2] = p["a"] ** 2 * (2 + 4 * p["c"] ** 2 * ukf.x[2])
            ukf.predict()
            noise = np.zeros((len(week["values"]),) * 2)
            ukf.update(week["values"], noise, week=week, noise=noise, centre=[])
            states.append(ukf.x)
        return {"seconds": process_time() - started, "states": np.ravel(states).tolist()}

    return {"vectorised": run}


serve("filterpy", prepare)
