import type { Keys } from '@gosset/experiment';
import type { Row } from '@gosset/models';
import { extent, groupBy } from '../collections';
import { evenTicks } from '../draw/axes';
import { shorten } from '../format';
import { wantsLog } from './factor-chart';
import { columnsOf, describeKeys, type Factor } from './factors';
import { explain, type Quantity } from './quantities';
import { describeHeld, sliceStudy, type Held } from './slice';
import { sentences, type Study, type StudyChart } from './study';

const valuesHeight = 280;
const stripHeight = 38;

/** Every data scenario side by side, with the factors' levels as steps below (Rücker and Schwarzer, 2014). */
export function nestedLoop({ factors }: Study, quantity: Quantity, held?: Held): StudyChart {
  const loops = factors.filter(({ ofMethod }) => !ofMethod);
  const slice = sliceStudy(quantity, factors, loops, { series: 8, panels: 1 }, held);
  const scenarios = [...groupBy(slice.readings, ({ group }) => group).values()].sort((a, b) =>
    compareScenarios(a[0].keys, b[0].keys, loops),
  );
  const log = wantsLog(...extent(slice.readings.map(({ value }) => value)));
  const lines = groupBy(slice.readings, ({ keys }) => describeKeys(keys, columnsOf(slice.series)));
  const data = [...lines].flatMap(([series, readings]) => {
    const values = new Map(readings.map(({ group, value }) => [group, log ? Math.log10(value) : value]));
    return steps(
      scenarios.map(([{ group }]) => values.get(group)),
      series,
    );
  });

  const [low, high] = extent([quantity.target, ...data.map(({ value }) => value)]);
  const strip = ((high - low || 1) * stripHeight) / valuesHeight;
  const base = (loop: number): number => low - strip * (loop + 1.2);
  const strips = loops.flatMap(({ column, levels }, loop) =>
    steps(
      scenarios.map(
        ([{ keys }]) =>
          base(loop) +
          (0.42 * strip * Math.max(0, levels.indexOf(keys[column]))) / Math.max(1, levels.length - 1),
      ),
      column,
    ),
  );
  const names = loops.map(({ name, levels }, loop) => ({
    place: 0,
    value: base(loop) + 0.42 * strip,
    text: shorten(`${name}: ${levels.join(', ')}`, 100),
  }));
  const xy = { x: 'place', y: 'value' };
  return {
    title: `${quantity.label} in every scenario`,
    caption: sentences(
      "A nested-loop plot: each step is one scenario, and the grey lines below give its factors' levels.",
      explain(quantity),
      describeHeld(slice),
    ),
    x: { label: `${scenarios.length} scenarios`, ticks: [] },
    y: { label: log ? `${quantity.label} (log₁₀)` : quantity.label, ticks: evenTicks([low, high], 6) },
    color: { label: '' },
    panelHeight: valuesHeight + stripHeight * (loops.length + 0.5),
    layers: [
      {
        mark: 'rule',
        data: quantity.target === undefined || log ? [] : [{ value: quantity.target }],
        y: 'value',
        dashed: true,
      },
      { mark: 'line', data, ...xy, color: slice.series.length ? 'series' : undefined },
      { mark: 'line', data: strips, ...xy, group: 'series', tone: 'muted' },
      { mark: 'text', data: names, ...xy, text: 'text', alignStart: true },
    ],
    held: slice.held,
  };
}

function compareScenarios(a: Keys, b: Keys, loops: readonly Factor[]): number {
  return loops.reduce(
    (order, { column, levels }) => order || levels.indexOf(a[column]) - levels.indexOf(b[column]),
    0,
  );
}

function steps(values: readonly (number | undefined)[], series: string): Row[] {
  return values.flatMap((value, place) => [
    { place, value, series },
    { place: place + 1, value, series },
  ]);
}
