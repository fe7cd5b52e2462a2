import { dataBlockSchema, windowsSchema } from '@gosset/data';
import { z } from 'zod';
import { limits } from './limits';

const params = z.record(z.string(), z.unknown());
const product = z.record(z.string(), z.array(z.unknown()).min(1));
const grid = z
  .union([product, z.array(product).min(1)])
  .describe('A map of lists, whose product is run, or a list of such maps, whose union is.');
const replicationCount = z.int().min(1).max(limits.replications);

export const simulatedDataSchema = z.strictObject({
  generator: z.string().describe('The generator that simulates the data.'),
  params: params.optional().describe("The generator's fixed parameters."),
  grid: grid.optional(),
});

export const observedDataSchema = dataBlockSchema.extend({
  windows: windowsSchema.optional().describe('Fits each window of periods on its own.'),
});

export const methodSchema = z.strictObject({
  id: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe("Names the method in the output. The model's name by default."),
  model: z.string().describe('The model to fit.'),
  params: params.optional().describe("The model's fixed parameters."),
  grid: grid.optional(),
});

export const precisionTargetSchema = z.strictObject({
  min: replicationCount.min(2).describe('Replications are added this many at a time.'),
  max: replicationCount,
  until: z
    .strictObject({ metric: z.string(), mcse: z.number().positive() })
    .describe("Each cell stops once this metric's mean has this Monte Carlo error."),
});

export const specSchema = z.strictObject({
  name: z.string().min(1).max(200).optional().describe('Names the experiment in lists and reports.'),
  seed: z.int().default(1).describe('Every random stream is derived from it.'),
  data: z.union([simulatedDataSchema, observedDataSchema]),
  methods: z.array(methodSchema).min(1),
  replications: z.union([replicationCount, precisionTargetSchema]).default(1),
  compare: z
    .strictObject({ by: z.string().describe('The metric that ranks the candidates.') })
    .optional()
    .describe('Ranks every method and grid point within each data cell.'),
  keepTables: z
    .boolean()
    .optional()
    .describe("Keeps the models' tables and charts. By default they are kept for datasets only."),
});

/** A spec as users write it. */
export type SpecInput = z.input<typeof specSchema>;
export type Spec = z.output<typeof specSchema>;
export type Grid = z.output<typeof grid>;
