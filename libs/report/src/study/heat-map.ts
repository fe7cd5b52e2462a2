import { extent } from '../collections';
import { formatNumber, inWords } from '../format';
import { wantsLog } from './factor-chart';
import { columnsOf, describeKeys, hasLevel, type Factor } from './factors';
import { explain, type Quantity } from './quantities';
import { describeHeld, sliceStudy, type Held } from './slice';
import { sentences, type Study, type StudyChart } from './study';

/** A quantity over two factors. The others become panels. */
export function heatMap(
  { factors }: Study,
  quantity: Quantity,
  [across, down]: readonly [Factor, Factor],
  held?: Held,
): StudyChart {
  const readings = quantity.readings.filter(
    ({ keys }) => hasLevel(keys, across.column) && hasLevel(keys, down.column),
  );
  const slice = sliceStudy(
    { ...quantity, readings },
    factors,
    [across, down],
    { series: 1, panels: 6 },
    held,
  );
  const [low, high] = extent(slice.readings.map(({ value }) => value));
  const log = wantsLog(low, high);
  const data = slice.readings
    .map(({ keys, value }) => ({
      across: keys[across.column],
      down: keys[down.column],
      panel: describeKeys(keys, columnsOf(slice.panels)) || undefined,
      shade: log ? Math.log10(value) : value,
      text: formatNumber(value, 3),
    }))
    .sort(
      (a, b) =>
        across.levels.indexOf(a.across) - across.levels.indexOf(b.across) ||
        down.levels.indexOf(a.down) - down.levels.indexOf(b.down),
    );
  const cell = { x: 'across', y: 'down' };
  const textFits =
    across.levels.length * Math.max(...data.map(({ text }) => text.length + 1)) <=
    (slice.panels.length ? 32 : 110);
  return {
    title: `${quantity.label} by ${across.name} and ${down.name}`,
    caption: sentences(explain(quantity), describeHeld(slice)),
    x: { label: inWords(across.name), scale: across.numeric ? 'linear' : 'category' },
    y: { label: inWords(down.name), scale: down.numeric ? 'linear' : 'category' },
    color: {
      label: log ? `${quantity.label} (log₁₀)` : quantity.label,
      scale: quantity.target === 0 && !log ? 'diverging' : 'sequential',
    },
    facet: { wrap: 'panel' },
    data,
    layers: [
      { mark: 'cell', ...cell, color: 'shade' },
      ...(textFits ? [{ mark: 'text', ...cell, text: 'text' } as const] : []),
    ],
    held: slice.held,
  };
}
