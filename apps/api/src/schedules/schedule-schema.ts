import { z } from 'zod';

export const nameSchema = z
  .string()
  .regex(
    /^\w[\w.-]{0,99}$/,
    'use up to 100 letters, digits, dots and dashes, and start with a letter or digit',
  );

export const scheduleSchema = z.strictObject({
  name: nameSchema.optional().describe("By default, the spec's name."),
  spec: z.union([z.record(z.string(), z.unknown()), z.string()]).describe('A spec, or the text of one.'),
  cron: z
    .string()
    .trim()
    .max(200)
    .optional()
    .describe('Minute, hour, day, month and weekday, such as 30 6 * * 1-5.'),
  timeZone: z
    .string()
    .max(100)
    .default('UTC')
    .describe('The zone of the cron expression, such as Europe/Vienna.'),
  onNewData: z
    .boolean()
    .optional()
    .describe(
      "Whether each new version of the spec's datasets starts a run. By default, true unless there is a cron.",
    ),
});
