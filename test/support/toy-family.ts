import { countedLayout, dataBlockSchema, InputError } from '@gosset/data';
import { runExperiment } from '@gosset/experiment';
import { defineGenerator, defineModel } from '@gosset/models';
import { z } from 'zod';

export const normalSample = defineGenerator({
  name: 'normal',
  description: 'Independent normal values.',
  params: z.strictObject({ n: z.int().min(2).default(10), centre: z.number().default(0) }),
  layout: ({ n }) => countedLayout(n, { series: 1 }),
  generate({ n, centre }, random) {
    const values = Float64Array.from({ length: n }, () => centre + random.normal());
    return { series: { ...countedLayout(n, { series: 1 }), values }, truth: { centre } };
  },
});

export const sampleMean = defineModel({
  name: 'mean',
  description: 'The mean plus an offset, with a known standard error.',
  params: z.strictObject({
    offset: z.number().default(0),
    skip: z.int().min(0).default(0),
    failAbove: z.number().optional(),
    sorts: z.boolean().default(false),
    nested: z.strictObject({ a: z.number().default(1), b: z.number().default(2) }).optional(),
    other: dataBlockSchema.optional(),
  }),
  metrics: {
    estimate: { description: 'The estimate.' },
    loss: { description: 'Its square.', better: 'lower', criterion: true, headline: true },
    gain: { description: 'The estimate again.', better: 'higher', criterion: true },
    first: { description: 'The first value.' },
    noise: { description: "A draw from the method's stream." },
  },
  tables: { values: { description: 'The data.', columns: { time: 'The period.' } } },
  sharedSettings: ({ skip }) => ({ skip }),
  check({ skip }, { layout }) {
    if (skip >= layout.periods.length) throw new InputError('it leaves no period', 'skip');
  },
  run({ series: { values, periods } }, { offset, failAbove, sorts }, random) {
    const first = values[0];
    if (sorts) values.sort();
    const estimate = values.reduce((sum, value) => sum + value, 0) / values.length + offset;
    if (failAbove !== undefined && estimate > failAbove) throw new Error('too large');
    return {
      metrics: { estimate, loss: estimate ** 2, gain: estimate, first, noise: random.normal() },
      estimates: { centre: { value: estimate, standardError: 1 / Math.sqrt(values.length) } },
      terms: { loss: values.map((value) => value * offset) },
      warnings:
        offset < 0 ? [{ code: 'negative', message: 'The offset is negative.', metrics: ['loss'] }] : [],
      tables: { values: periods.map((time, index) => ({ time, value: values[index] })) },
    };
  },
});

export const randomWalk = defineModel({
  name: 'walk',
  description: 'Chains that sum normal draws.',
  params: z.strictObject({}),
  metrics: { first: { description: 'Where chain 1 ends.' }, second: { description: 'Where chain 2 ends.' } },
  chainCount: () => 2,
  startChain(_input, _params, random, saved?: { path: Float64Array; start: number }) {
    const { path, start } = saved ?? { path: new Float64Array(20), start: random.uniform() };
    return {
      sweeps: path.length,
      sweep: (index) => void (path[index] = (path[index - 1] ?? start) + random.normal()),
      save: () => ({ path, start }),
    };
  },
  combine: (_input, _params, [first, second]) => ({
    metrics: { first: first.path.at(-1), second: second.path.at(-1) },
    files: { 'draws.csv': ['a,b\n', '1,2\n'] },
  }),
});

export const toyFamily = { models: [sampleMean, randomWalk], generators: [normalSample], codeHash: 'toy' };

/** Runs a spec whose data and methods default to the toy family's. */
export function runToy(spec: object, directory?: string) {
  return runExperiment(
    { data: { generator: 'normal' }, methods: [{ model: 'mean' }], ...spec },
    { ...toyFamily, directory },
  );
}

/** Parses a CSV without quoted cells. */
export function csvRows(text: string): Record<string, string>[] {
  const [header, ...lines] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return lines.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}
