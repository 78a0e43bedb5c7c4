import { loadParameterSet } from '../../src/sources/parameter-files.js';
import { jointStepper } from './joint.js';

/**
 * Each family's real-world equations, written straight from the papers and apart from the code
 * under test. The function returned moves the state on in place, and gives the growth of the log index.
 */
export function stepperOf(id, random) {
  const { family, parameters: p } = loadParameterSet(id);
  const root = (value) => Math.sqrt(Math.max(0, value));

  if (family === 'joint') {
    const step = jointStepper(p, random, false);
    return (x, dt) => step(x, dt).growth;
  }
  if (family === 'fisher-garch') {
    return (x) => {
      const [forRate, other, forIndex] = [random.normal(), random.normal(), random.normal()];
      const h = x[2];
      x[0] = p.theta + p.kappa * (x[0] - p.theta) + p.sigma * forRate;
      x[1] =
        p.nu + p.beta * (x[1] - p.nu) + p.gamma * (p.rho * forRate + root(1 - p.rho ** 2) * other);
      x[2] = Math.max(
        p.w / 100,
        p.w + p.b * (h - p.w) + p.a * (forIndex ** 2 - 1 - 2 * p.c * root(h) * forIndex),
      );
      return x[1] - h / 2 + root(h) * forIndex;
    };
  }
  if (family === 'swap-heston') {
    return (x, dt) => {
      const [X, Y, V] = x;
      x[0] += p.kappa * (Y - X) * dt + p.eta * root(dt) * random.normal();
      x[1] += (p.mu - p.xi * Y) * dt + p.s * root(dt) * random.normal();
      x[2] = Math.max(0, V + (p.delta - p.psi * V) * dt + p.sigma * root(V * dt) * random.normal());
      return ((X + x[0]) / 2 - V / 2) * dt + root(V * dt) * random.normal();
    };
  }
  const inflation = ([LN, S, , LR]) => LN + S - (LR + p.alphaR * S);
  return (x, dt) => {
    const before = [...x];
    x.forEach((value, i) => {
      const drift = p.KP[i].reduce((total, k, j) => total + k * (p.thetaP[j] - before[j]), 0);
      const scale = family === 'afns-sv' && i % 3 === 0 ? root(value) : 1;
      x[i] += drift * dt + p.sigma[i] * scale * root(dt) * random.normal();
    });
    return ((inflation(before) + inflation(x)) / 2) * dt;
  };
}
