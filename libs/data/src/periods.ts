import { InputError } from './input-error';
import type { Frequency, SeriesLayout } from './series';

const DAY = 86_400_000;
const CALENDAR_PERIOD = /^(\d{4})(?:-Q([1-4])|-(0[1-9]|1[0-2])(?:-(\d\d))?)?$/;

/** Days since 1970-01-01. A day or month past its range runs over into the next. */
export function dayNumber(year: number, month: number, day: number): number {
  return Date.UTC(year, month - 1, day) / DAY;
}

export function isDate(year: number, month: number, day: number): boolean {
  const exists = day <= 28 || dayNumber(year, month, day) < dayNumber(year, month + 1, 1);
  return month >= 1 && month <= 12 && day >= 1 && exists;
}

export function dateOfDay(day: number): Date {
  return new Date(day * DAY);
}

export function isCalendarPeriod(text: string): boolean {
  const [, year, , month, day] = CALENDAR_PERIOD.exec(text) ?? [];
  return year !== undefined && (day === undefined || isDate(+year, +month, +day));
}

/** The first and the last day of a year, quarter, month or day. */
function daysOf(period: string): [first: number, last: number] {
  const [, year, quarter, month, day] = CALENDAR_PERIOD.exec(period) ?? [];
  if (year === undefined) {
    throw new InputError(`period ${period} is a counter, so it cannot be matched with dates`);
  }
  if (day) return [dayNumber(+year, +month, +day), dayNumber(+year, +month, +day)];
  const [first, months] = month ? [+month, 1] : quarter ? [3 * +quarter - 2, 3] : [1, 12];
  return [dayNumber(+year, first, 1), dayNumber(+year, first + months, 0)];
}

/** The first day of a calendar period, as `2020-01-01`. Such dates compare as text. */
export function periodStart(period: string): string {
  return periodAt('daily', daysOf(period)[0]);
}

/** The last day of a calendar period, as `2020-03-31`. */
export function periodEnd(period: string): string {
  return periodAt('daily', daysOf(period)[1]);
}

/** Where a period starts and ends on an axis that all calendar frequencies share. A counter is its own axis. */
export function periodSpan(frequency: Frequency, period: string): [start: number, end: number] {
  return frequency === 'counter' ? [Number(period), Number(period)] : daysOf(period);
}

/** A period's place in its frequency: consecutive years, quarters, months, days or counts differ by 1. */
export function ordinalOf(frequency: Frequency, period: string): number {
  return frequency === 'counter' ? Number(period) : ordinalOfDay(frequency, daysOf(period)[0]);
}

/** The ordinal of the period that holds a day. */
export function ordinalOfDay(frequency: Frequency, day: number): number {
  if (frequency === 'daily' || frequency === 'counter') return day;
  const date = dateOfDay(day);
  const month = 12 * date.getUTCFullYear() + date.getUTCMonth();
  return Math.floor(month / { annual: 12, quarterly: 3, monthly: 1 }[frequency]);
}

/** The inverse of `ordinalOf`. */
export function periodAt(frequency: Frequency, ordinal: number): string {
  switch (frequency) {
    case 'quarterly':
      return `${Math.floor(ordinal / 4)}-Q${(ordinal % 4) + 1}`;
    case 'monthly':
      return `${Math.floor(ordinal / 12)}-${String((ordinal % 12) + 1).padStart(2, '0')}`;
    case 'daily':
      return dateOfDay(ordinal).toISOString().slice(0, 10);
    default:
      return String(ordinal);
  }
}

/** Negative if `a` is the earlier of two periods of one frequency. */
export function comparePeriods(a: string, b: string): number {
  return Number(a) - Number(b) || (a < b ? -1 : Number(a > b));
}

/** The `count` periods that follow a series. Dates keep to the weekdays that the series has lately used. */
export function periodsAfter(layout: Pick<SeriesLayout, 'frequency' | 'periods'>, count: number): string[] {
  const { frequency, periods } = layout;
  const recent = periods.slice(-60).map((period) => ordinalOf(frequency, period));
  const next = frequency === 'daily' ? nextDayRule(recent) : (ordinal: number) => ordinal + 1;
  let ordinal = recent.at(-1) ?? 0;
  return Array.from({ length: count }, () => periodAt(frequency, (ordinal = next(ordinal))));
}

function nextDayRule(days: readonly number[]): (day: number) => number {
  const steps = days.slice(1).map((day, index) => day - days[index]);
  const usualStep = steps.sort((a, b) => a - b)[(steps.length - 1) >> 1] ?? 1;
  if (usualStep >= 5) return (day) => day + usualStep;
  const weekday = (day: number): number => dateOfDay(day).getUTCDay();
  const used = new Set(days.map(weekday));
  if (days.length < 10) for (const working of [1, 2, 3, 4, 5]) used.add(working);
  return (day) => {
    do day++;
    while (!used.has(weekday(day)));
    return day;
  };
}

/** The year, quarter, month, day or count that ends just before a period starts. */
export function periodBefore(frequency: Frequency, period: string): string {
  return periodAt(frequency, ordinalOf(frequency, period) - 1);
}
