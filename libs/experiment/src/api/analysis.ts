import { z } from 'zod';
import type { Analysis } from '../analysis/analysis';
import { MEASURES, specSchema } from '../spec/schema';
import { figure, keys, listOf, named, texts } from './building-blocks';

const direction = z.enum(['lower', 'higher']);

export const metricSchema = z.object({
  description: z.string(),
  label: z.string().optional(),
  better: direction.optional().describe('Only a metric with a direction can rank candidates.'),
  headline: z.boolean().optional(),
  criterion: z.boolean().optional(),
  monteCarloError: z
    .string()
    .optional()
    .describe("The metric that holds this one's Monte Carlo error in a fit."),
});

export const noticeSchema = named(
  'Notice',
  z.object({
    code: z.string(),
    message: z.string(),
    count: z.int().describe('The replications that it concerns.'),
    cells: z.int().describe('The cells that those are in.'),
    unusedCriterion: z
      .string()
      .optional()
      .describe('The one criterion that it makes unreliable, where the experiment does not rank by that.'),
    examples: listOf(z.object({ cell: z.int(), keys, replication: z.int() })),
  }),
);

export const alarmSchema = named(
  'Alarm',
  z.object({
    period: z.string(),
    message: z.string(),
    keys,
    cell: z.string().optional().describe('The cell at fault. Absent for an alarm on the period as a whole.'),
  }),
);

const cellRow = z.object({ cell: z.int(), group: z.int(), keys });
const row = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).nullish());

const scores = z.object({
  keys,
  horizon: z.int(),
  n: z.int(),
  rmse: figure,
  mae: figure,
  crps: figure,
  coverage: figure,
  relativeRmse: figure,
});

const backtestSchema = z.object({
  keyColumns: texts,
  origins: z.int(),
  horizons: listOf(z.object({ horizon: z.int(), periods: texts })),
  nominalLevels: listOf(z.number()),
  rows: listOf(
    scores.extend({
      logScore: figure,
      dmPValue: figure,
      mcsPValue: figure,
      isClear: z.boolean().describe('Whether the Diebold-Mariano test tells it from the first method.'),
      cumulatedLoss: listOf(z.number()),
      calibration: listOf(z.number()).describe(
        'The share of outcomes in the interval of each nominal level.',
      ),
    }),
  ),
  byCell: listOf(scores.extend({ cell: z.string() })),
});

/** The layers of a chart are the report's business, and are not described. */
const chart: z.ZodType<{ title: string }> = z.looseObject({ title: z.string() });

export const analysisSchema = named(
  'Analysis',
  z.object({
    spec: specSchema,
    keyColumns: texts,
    metrics: listOf(metricSchema.extend({ name: z.string() })),
    notes: texts,
    finding: z.string().describe('The main result in a sentence.'),
    counts: z.object({ cells: z.int(), replications: z.int(), failed: z.int() }),
    warnings: listOf(noticeSchema),
    failures: listOf(noticeSchema),
    summary: listOf(
      cellRow.extend({
        metric: z.string(),
        n: z.int(),
        failed: z.int(),
        mean: figure,
        mcse: figure,
        median: figure,
        q025: figure,
        q975: figure,
      }),
    ),
    comparison: z
      .object({
        metric: z.string(),
        better: direction,
        target: z.number().optional().describe('Where given, the value nearest to it is the best.'),
        keyColumns: texts.optional().describe('In a backtest, whose rows are keyed by horizon and method.'),
        rows: listOf(
          cellRow.extend({
            rank: figure,
            value: figure,
            valueSe: figure.optional(),
            difference: figure,
            differenceSe: figure,
            winShare: figure,
          }),
        ),
      })
      .optional(),
    performance: listOf(
      cellRow.extend({
        estimand: z.string(),
        measure: z.enum(MEASURES),
        n: z.int(),
        value: figure,
        mcse: figure,
      }),
    ),
    estimands: texts.optional().describe('The names in estimates.csv.'),
    backtest: backtestSchema.optional(),
    intervalSamples: listOf(
      cellRow.extend({
        estimand: z.string(),
        intervals: listOf(z.object({ error: figure, lower: figure, upper: figure })),
      }),
    ),
    exhibits: listOf(
      cellRow.extend({
        replication: z.int(),
        finding: z.string().optional(),
        highlights: listOf(row).optional(),
        charts: listOf(chart),
      }),
    ),
    alarms: listOf(alarmSchema),
    tables: texts,
    files: listOf(z.object({ cell: z.int(), replication: z.int(), name: z.string(), path: z.string() })),
  }),
);

/** The library has an `Analysis` without any API, so that type is its own. This holds the two together. */
export type DescribedAnalysis =
  Required<z.output<typeof analysisSchema>> extends Record<keyof Analysis, unknown>
    ? z.output<typeof analysisSchema>
    : never;
