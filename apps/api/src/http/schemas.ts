import { dataBlockSchema } from '@gosset/data';
import {
  type ExperimentState,
  type ExperimentStatus,
  type ProblemDetails,
  specSchema,
} from '@gosset/experiment';
import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiResponse } from '@nestjs/swagger';
import { z } from 'zod';
import { scheduleSchema } from '../schedules/schedule-schema';

/** A query flag: `?fresh`, `?fresh=true` or `?fresh=1`. */
export const flag = z
  .enum(['', 'true', '1', 'false', '0'])
  .optional()
  .transform((text) => text !== undefined && text !== 'false' && text !== '0');

export const pageQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(500).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,18}$/, 'give the `next` of the page before')
    .optional()
    .describe('The `next` of the page before.'),
});

export const statusSchema = z.enum([
  'queued',
  'running',
  'completed',
  'failed',
  'cancelled',
] satisfies ExperimentStatus[]);

const time = z.iso.datetime();

const stateSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  status: statusSchema,
  error: z.string().nullable(),
  createdAt: time,
  startedAt: time.nullable(),
  finishedAt: time.nullable(),
  progress: z.object({
    cells: z.int(),
    total: z.int().describe('Replications over all cells. It grows until every precision target is met.'),
    done: z.int().describe('Includes the failed and the reused.'),
    failed: z.int(),
    reused: z.int(),
    fraction: z.number(),
    secondsRemaining: z.number().nullable(),
  }),
  chains: z.array(
    z.object({
      keys: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
      replication: z.int(),
      chain: z.int(),
      sweep: z.int(),
      sweeps: z.int(),
    }),
  ),
  waiting: z.string().nullable().describe('Why nothing is happening, when no worker can take it.'),
}) satisfies z.ZodType<ExperimentState>;

const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  problems: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
}) satisfies z.ZodType<ProblemDetails>;

/** The named schemas of the OpenAPI document. */
export const components = {
  Spec: specSchema,
  DataBlock: dataBlockSchema,
  ScheduleRequest: scheduleSchema,
  ExperimentState: stateSchema,
  Problem: problemSchema,
};

export function schemaRef(name: keyof typeof components): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

export function TakesDocument(name: keyof typeof components): MethodDecorator {
  return applyDecorators(
    ApiConsumes('application/json', 'application/yaml'),
    ApiBody({ schema: schemaRef(name) }),
  );
}

export function TakesFile(): MethodDecorator {
  const schema = { type: 'string', format: 'binary' };
  return applyDecorators(ApiConsumes('application/octet-stream'), ApiBody({ schema }));
}

export function GivesState(status = 200): MethodDecorator {
  return ApiResponse({
    status,
    description: "The experiment's state.",
    schema: schemaRef('ExperimentState'),
  });
}
