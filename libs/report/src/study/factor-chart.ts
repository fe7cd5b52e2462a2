import type { Row } from '@gosset/models';
import { extent, groupBy } from '../collections';
import type { DrawnAxis, DrawnLayer } from '../draw/drawing';
import { inWords } from '../format';
import { columnsOf, describeKeys, hasLevel, type Factor } from './factors';
import { explain, interval95, type Quantity, type Reading } from './quantities';
import { describeHeld, sliceStudy, type Held, type Slice } from './slice';
import { sentences, type Study, type StudyChart } from './study';

/** A quantity against one factor, with error bars. The other factors become series and panels. */
export function factorChart({ factors }: Study, quantity: Quantity, factor: Factor, held?: Held): StudyChart {
  const ordered = factor.numeric || factor.column === 'window';
  const room = {
    series: ordered ? 8 : seriesBeside(factor),
    panels: ordered ? 9 : 6,
    lonePanels: ordered ? 16 : 8,
  };
  const slice = sliceStudy(quantity, factors, [factor], room, held);
  const rows = slice.readings.map((reading) => rowOf(reading, slice, factor));
  const fastest = slice.panels.at(-1)?.levels.length ?? 0;
  const drawn = ordered ? alongFactor(rows, quantity, factor, slice) : byLevel(rows, quantity, factor, slice);
  return {
    title: `${quantity.label} by ${factor.name}`,
    caption: sentences(
      explain(quantity),
      slice.readings.some(({ error }) => error) && 'Bars are 95% Monte Carlo intervals.',
      drawn.layers.some(({ mark, color, data }) => mark === 'rule' && color && data?.length) &&
        `A dashed line is a method for which ${factor.name} does not vary.`,
      describeHeld(slice),
    ),
    color: { label: '' },
    facet: slice.panels.length ? { wrap: 'panel' } : undefined,
    panelsAcross: slice.panels.length > 1 && fastest > 1 ? fastest : undefined,
    held: slice.held,
    ...drawn,
  };
}

/** Each level and series takes a row. A method has only its own settings, so those do not multiply. */
function seriesBeside({ column, levels }: Factor): number {
  return column === 'method' ? 24 : Math.max(2, Math.min(8, Math.floor(24 / levels.length)));
}

type Body = Pick<StudyChart, 'x' | 'y' | 'layers' | 'data' | 'colorOrder'>;

function rowOf({ keys, value, error }: Reading, { series, panels }: Slice, { column, numeric }: Factor): Row {
  const placed = hasLevel(keys, column) && (!numeric || typeof keys[column] === 'number');
  const named = columnsOf(series);
  return {
    level: placed ? keys[column] : undefined,
    series: describeKeys(keys, placed ? named : [...named, column]) || 'all',
    candidate: describeKeys(keys, column === 'method' ? [column, ...named] : [...named, column]),
    panel: panels.length ? describeKeys(keys, columnsOf(panels)) : undefined,
    value,
    ...interval95(value, error),
  };
}

function alongFactor(rows: readonly Row[], quantity: Quantity, factor: Factor, slice: Slice): Body {
  const place = (row: Row): number => factor.levels.indexOf(row.level as number);
  const placed = [
    ...groupBy(
      rows.filter(({ level }) => level !== undefined),
      ({ series, panel }) => `${series}\n${panel}`,
    ).values(),
  ].flatMap((line) => line.sort((a, b) => place(a) - place(b)));
  const unplaced = rows.filter(({ level }) => level === undefined);
  const color = slice.series.length || unplaced.length ? 'series' : undefined;
  const dodge = factor.levels.length <= 10;
  const channels = { x: 'level', y: 'value', color, dodge };
  return {
    x: factorAxis(factor),
    y: valueAxis(rows, quantity),
    data: placed,
    colorOrder: color ? rows.map(({ series }) => String(series)) : undefined,
    layers: [
      ...targetRule(quantity, 'y'),
      { mark: 'interval', x: 'level', lower: 'lower', upper: 'upper', color, dodge },
      { mark: 'line', ...channels },
      ...(factor.levels.length <= 40 ? [{ mark: 'dot', ...channels } as const] : []),
      { mark: 'rule', data: unplaced, y: 'value', color: 'series', dashed: true },
    ],
  };
}

function byLevel(rows: readonly Row[], quantity: Quantity, factor: Factor, slice: Slice): Body {
  const color = slice.series.length && factor.column !== 'method' ? 'series' : undefined;
  return {
    x: valueAxis(rows, quantity),
    y: { label: '', scale: 'category' },
    data: rows,
    layers: [
      ...targetRule(quantity, 'x'),
      { mark: 'interval', y: 'candidate', lower: 'lower', upper: 'upper', color },
      { mark: 'dot', x: 'value', y: 'candidate', color },
    ],
  };
}

function targetRule({ target }: Quantity, axis: 'x' | 'y'): DrawnLayer[] {
  return target === undefined
    ? []
    : [{ mark: 'rule', data: [{ target }], [axis]: 'target', label: `Target, ${target}` }];
}

function factorAxis({ column, name, levels }: Factor): DrawnAxis {
  if (column === 'window') return { label: 'Window', scale: 'period' };
  const numbers = levels.filter((level) => typeof level === 'number');
  const [low, high] = extent(numbers);
  const middle = numbers[Math.floor((numbers.length - 1) / 2)];
  const geometric = low > 0 && high / low >= 10 && numbers.length > 2 && middle < low + (high - low) / 3;
  if (geometric)
    return {
      label: `${inWords(name)} (log scale)`,
      scale: 'log',
      ticks: numbers.length <= 6 ? numbers : undefined,
    };
  const spaced = numbers.every((level, place) => !place || level - numbers[place - 1] > (high - low) / 8);
  return { label: inWords(name), ticks: spaced ? numbers : undefined };
}

/** Panels share their range, unless that would flatten one of them. */
function valueAxis(rows: readonly Row[], quantity: Quantity): DrawnAxis {
  const ends = (part: readonly Row[]): [number, number] =>
    extent([quantity.target, ...part.flatMap(({ value, lower, upper }) => [value, lower, upper])]);
  const [low, high] = ends(rows);
  const log = wantsLog(low, high);
  const span = ([from, to]: [number, number]): number => (log ? Math.log(to / from) : to - from);
  const panels = [...groupBy(rows, ({ panel }) => panel).values()];
  const shared =
    panels.length > 1 &&
    (isShare(low, high) || panels.every((panel) => span(ends(panel)) > span([low, high]) / 6));
  return {
    label: log ? `${quantity.label} (log scale)` : quantity.label,
    scale: log ? 'log' : 'linear',
    domain: shared ? [low, high] : undefined,
  };
}

/** Whether the range looks like that of a power or a coverage, with its error bars. */
function isShare(low: number, high: number): boolean {
  return low > -0.1 && high > 0.5 && high < 1.1;
}

/** Values over two orders of magnitude call for a log scale. */
export function wantsLog(low: number, high: number): boolean {
  return low > 0 && high / low > 100 && !isShare(low, high);
}
