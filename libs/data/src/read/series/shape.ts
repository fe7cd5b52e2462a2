import { InputError } from '../../input-error';
import { cellCount, cellLabels, countedLayout, shapeOf, type Mode, type Series } from '../../series';
import { quoteList } from '../../wording';
import type { Notes } from '../notes';

const SEPARATORS = ['/', '_', '.', ':', '-', ' '];

/** Folds a series' one mode into several, first mode fastest. Names such as `AT_gdp` give the labels. */
export function foldToShape(series: Series, shape: readonly number[], notes: Notes): Series {
  const found = shapeOf(series);
  if (found.join() === shape.join()) return series;
  if (found.length > 1) {
    throw new InputError(`the file's keys already give the shape ${found.join(' × ')}; drop shape`, 'shape');
  }
  const names = series.modes[0].labels;
  const cells = shape.reduce((product, size) => product * size, 1);
  if (cells !== cellCount(series)) {
    throw new InputError(
      `${shape.join(' × ')} needs ${cells} columns of values, but the file has ${names.length}: ${quoteList(names, 4)}`,
      'shape',
    );
  }
  const sizes = Object.fromEntries(shape.map((size, index) => [`mode${index + 1}`, size]));
  const named = modesInNames(names);
  const fits = named && shapeOf({ modes: named }).join() === shape.join();
  if (named && !fits) {
    notes.warn(
      `The column names suggest shape: [${shapeOf({ modes: named }).join(', ')}], as the first mode runs fastest.`,
    );
  }
  return { ...series, modes: fits ? named : countedLayout(0, sizes).modes };
}

/** The modes whose product the names spell out, fastest first. */
function modesInNames(names: readonly string[]): Mode[] | undefined {
  for (const separator of SEPARATORS) {
    const parts = names.map((name) => name.split(separator));
    if (parts[0].length < 2 || parts[0].length > 8 || parts.some((each) => each.length !== parts[0].length))
      continue;
    const varying = [...parts[0].keys()].filter((at) => parts.some((each) => each[at] !== parts[0][at]));
    for (const order of [varying, varying.toReversed()]) {
      const modes = order.map((at, index) => ({
        name: `mode${index + 1}`,
        labels: [...new Set(parts.map((each) => each[at]))],
      }));
      if (modes.length < 2 || cellCount({ modes }) !== names.length) continue;
      const spelled = cellLabels({ modes });
      if (parts.every((each, cell) => order.map((at) => each[at]).join('/') === spelled[cell])) return modes;
    }
  }
  return undefined;
}
