import { InputError } from '@gosset/data';
import { messageOf } from '@gosset/experiment';
import { CronExpressionParser } from 'cron-parser';

/** The first time after `now` that a cron expression names. BullMQ reads it with the same parser. */
export function nextTime(cron: string, timeZone: string, now = new Date()): Date {
  return CronExpressionParser.parse(cron, { tz: timeZone, currentDate: now }).next().toDate();
}

export function checkCron(cron: string | undefined, timeZone: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw new InputError(
      `${JSON.stringify(timeZone)} is not known; use a name such as Europe/Vienna`,
      'timeZone',
    );
  }
  if (cron === undefined) return;
  const refuse = (cause: string): never => {
    const advice = 'give minute, hour, day, month and weekday, such as "30 6 * * 1-5"';
    throw new InputError(`${JSON.stringify(cron)} ${cause}; ${advice}`, 'cron');
  };
  // The parser would fill in absent fields, and draw H at random, differently in each process.
  if (!cron.startsWith('@') && cron.trim().split(/\s+/).length < 5) refuse('has too few fields');
  if (/\bH\b/.test(cron)) refuse('asks for a random time');
  try {
    nextTime(cron, timeZone);
  } catch (error) {
    refuse(`names no time (${messageOf(error)})`);
  }
}
