// A generator and a model of your own: how biased is least squares in a short AR(1) series?
import { countedLayout, defineGenerator, defineModel, z } from 'gosset';

export const ar1 = defineGenerator({
  name: 'ar1',
  description: 'A stationary Gaussian AR(1) series.',
  params: z.object({
    rho: z.number().gt(-1).lt(1).default(0.5),
    length: z.int().min(5).max(1e6).default(50),
  }),
  generate({ rho, length }, random) {
    const values = new Float64Array(length);
    values[0] = random.normal() / Math.sqrt(1 - rho ** 2);
    for (let t = 1; t < length; t++) values[t] = rho * values[t - 1] + random.normal();
    return { series: { ...countedLayout(length, { series: 1 }), values }, truth: { rho } };
  },
});

const dot = (a, b) => a.reduce((sum, value, t) => sum + value * b[t], 0);
const centred = (a, mean = a.reduce((sum, value) => sum + value) / a.length) =>
  a.map((value) => value - mean);

export const leastSquares = defineModel({
  name: 'least-squares',
  description: 'Regresses a series on its lag.',
  params: z.object({ corrected: z.boolean().default(false).describe("Removes Kendall's first-order bias.") }),
  metrics: { squaredError: { description: 'Of the estimate of rho.', better: 'lower', headline: true } },
  run({ series: { values }, truth }, { corrected }) {
    const [x, y] = [centred(values.slice(0, -1)), centred(values.slice(1))];
    const slope = dot(x, y) / dot(x, x);
    const standardError = Math.sqrt((dot(y, y) / dot(x, x) - slope ** 2) / (x.length - 2));
    const value = corrected ? slope + (1 + 3 * slope) / x.length : slope;
    return {
      metrics: { squaredError: (value - truth?.rho) ** 2 },
      estimates: { rho: { value, standardError } },
    };
  },
});
