import { unique, groupBy } from '../collections';
import { columnsOf, describeKeys, hasLevel, type Factor, type Level } from './factors';
import type { Quantity, Reading } from './quantities';

/** When some series must go anyway, this many make a clearer chart than a full palette. */
const fewSeries = 6;

export type Held = Readonly<Record<string, Level>>;

/** The part of a study that one chart can show. Nothing is averaged: factors that do not fit are held still. */
export interface Slice {
  readonly readings: readonly Reading[];
  readonly series: readonly Factor[];
  readonly panels: readonly Factor[];
  /** Those that change together with an axis. */
  readonly tied: readonly Factor[];
  readonly held: readonly Hold[];
}

export interface Hold {
  readonly factor: Factor;
  readonly level: Level;
  /** The levels that it could have been held at. */
  readonly levels: readonly Level[];
}

export interface Room {
  readonly series: number;
  readonly panels: number;
  /** The room for panels when they all belong to one factor. */
  readonly lonePanels?: number;
}

/** Methods become series and data settings panels, as far as there is room. `wanted` picks the held levels. */
export function sliceStudy(
  quantity: Quantity,
  factors: readonly Factor[],
  axes: readonly Factor[],
  room: Room,
  wanted: Held = {},
): Slice {
  let { readings } = quantity;
  const tied = factors.filter((factor) => !axes.includes(factor) && followsFrom(axes, factor, readings));
  const free = factors.filter((factor) => !axes.includes(factor) && !tied.includes(factor));
  let series = room.series > 1 ? free.filter(({ ofMethod }) => ofMethod) : [];
  let panels = free.filter((factor) => !series.includes(factor));
  if (!series.length && room.series > 1 && panels.length) {
    series = panels.filter(({ levels }) => levels.length <= 5).slice(-1);
    panels = panels.filter((factor) => !series.includes(factor));
  }

  const held: Hold[] = [];
  const fit = (group: Factor[], most: number): Factor[] => {
    for (let factor = nextToHold(group, readings, most); factor; factor = nextToHold(group, readings, most)) {
      const { column } = factor;
      const level = levelToHold(factor, { ...quantity, readings }, axes, wanted[column]);
      group = group.filter((other) => other !== factor);
      if (level === undefined) continue;
      const levels = factor.levels.filter((each) => readings.some(({ keys }) => keys[column] === each));
      readings = readings.filter(({ keys }) => !hasLevel(keys, column) || keys[column] === level);
      held.push({ factor, level, levels });
    }
    return group;
  };
  const crowded = series.length > 1 && combinations(series, readings) > room.series;
  series = fit(
    series,
    crowded ? Math.min(room.series, Math.max(fewSeries, series[0].levels.length)) : room.series,
  );
  // To hold the only factor left would hide most of the study, so it gets more room.
  panels = fit(panels, panels.length === 1 ? Math.max(room.panels, room.lonePanels ?? 0) : room.panels);
  return { readings, series, panels, tied, held };
}

export function describeHeld({ held, tied }: Slice): string {
  const keys = Object.fromEntries(held.map(({ factor, level }) => [factor.column, level]));
  const notes = [
    held.length && `Shown for ${describeKeys(keys)}.`,
    tied.length && `Also changing along the axis: ${tied.map(({ name }) => name).join(', ')}.`,
  ];
  return notes.filter(Boolean).join(' ');
}

/** Whether the axes settle the factor's level, as when a union of grids ties rows to columns. */
function followsFrom(axes: readonly Factor[], factor: Factor, readings: readonly Reading[]): boolean {
  if (factor.column === 'method' || unique(readings.map(({ keys }) => keys[factor.column])).length < 2)
    return false;
  if (!readings.every(({ keys }) => axes.every(({ column }) => hasLevel(keys, column)))) return false;
  const places = groupBy(readings, ({ keys }) => describeKeys(keys, columnsOf(axes)));
  return [...places.values()].every(
    (place) => unique(place.map(({ keys }) => keys[factor.column])).length === 1,
  );
}

function combinations(factors: readonly Factor[], readings: readonly Reading[]): number {
  const columns = columnsOf(factors);
  return unique(readings.map(({ keys }) => describeKeys(keys, columns))).length;
}

/** One that no longer varies, or else the one whose loss leaves the most in view. The method's name goes last. */
function nextToHold(
  group: readonly Factor[],
  readings: readonly Reading[],
  most: number,
): Factor | undefined {
  const constant = group.find((factor) => combinations([factor], readings) === 1);
  if (constant || combinations(group, readings) <= most) return constant;
  const candidates = group.length > 1 ? group.filter(({ column }) => column !== 'method') : group;
  const scored = candidates.map((factor) => {
    const left = combinations(
      group.filter((other) => other !== factor),
      readings,
    );
    return { factor, score: left <= most ? left : -left };
  });
  return scored.reduce((best, next) => (next.score > best.score ? next : best)).factor;
}

/** The readings at those levels that the most methods have, so that holding one drops as few as it can. */
function sharedLevels({ column }: Factor, readings: readonly Reading[]): Reading[] {
  const levels = [...groupBy(readings, ({ keys }) => keys[column])];
  const methods = new Map(
    levels.map(([level, at]) => [level, unique(at.map(({ keys }) => keys.method)).length]),
  );
  const most = Math.max(...methods.values());
  return readings.filter(({ keys }) => methods.get(keys[column]) === most);
}

/** A method's setting is held where it did best, and a data setting at its last level, usually the hardest. */
function levelToHold(
  factor: Factor,
  { readings, better }: Quantity,
  axes: readonly Factor[],
  wanted?: Level,
): Level | undefined {
  const having = readings.filter(({ keys }) => hasLevel(keys, factor.column));
  if (having.some(({ keys }) => keys[factor.column] === wanted)) return wanted;
  const onAxes = having.filter(({ keys }) => axes.every(({ column }) => hasLevel(keys, column)));
  const pool = sharedLevels(factor, onAxes.length ? onAxes : having);
  if (!factor.ofMethod || !better) return pool.at(-1)?.keys[factor.column];
  const sign = better === 'lower' ? 1 : -1;
  const winners = [...groupBy(pool, ({ group }) => group).values()].map(
    (rivals) =>
      rivals.reduce((best, next) => (sign * next.value < sign * best.value ? next : best)).keys[
        factor.column
      ],
  );
  return [...groupBy(winners, (level) => level)].sort((a, b) => b[1].length - a[1].length)[0]?.[0];
}
