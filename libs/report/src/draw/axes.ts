import * as Plot from '@observablehq/plot';
import { unique, extent } from '../collections';
import { formatNumber, shorten } from '../format';
import { positionsOn, type PlacedChart, type PlacedLayer } from './points';
import { fontSize, widest } from './theme';

const usualLabelLength = 44;

/** An axis whose values are known, before its length is. */
export interface AxisPlan {
  /** The labels of a band scale, and none for any other. */
  readonly bands: readonly string[];
  /** About the width of its widest tick label. */
  readonly labelWidth: number;
  /** `gap` is the least distance between ticks, and both are in pixels. */
  scale(length: number, gap: number): Plot.ScaleOptions;
}

export function planAxis(
  axis: 'x' | 'y',
  placed: PlacedChart,
  layers: readonly PlacedLayer[],
  labelLength = usualLabelLength,
): AxisPlan {
  const kind = placed.kinds[axis];
  const positions = positionsOn(axis, layers);
  if (kind === 'band') return planBands(axis, placed, positions, labelLength);

  const { domain: given, ticks: givenTicks } = placed.chart[axis];
  // Plot's own log scale blanks the labels of some ticks, so logarithms are drawn on a linear one.
  const [place, unplace] =
    kind === 'log' ? [Math.log10, (position: number) => 10 ** position] : [Number, Number];
  const domain = given ? ([place(given[0]), place(given[1])] as const) : spread(extent(positions), kind);
  const base = { domain, label: null, inset: given ? 4 : 10 };
  if (kind === 'date') {
    return {
      bands: [],
      labelWidth: 44,
      scale: (length, gap) => ({ ...base, type: 'utc', ticks: Math.max(2, length / gap) }),
    };
  }
  const tickFormat = kind === 'count' ? String : (tick: number): string => formatNumber(unplace(tick), 7);
  const ticksFor = (count: number): number[] => {
    if (givenTicks) return thin(givenTicks, count * 2).map(place);
    if (kind === 'log')
      return logTicks([unplace(domain[0] - 1e-9), unplace(domain[1] + 1e-9)], count).map(place);
    if (kind === 'symlog') return symlogTicks(domain, count);
    const whole =
      kind === 'count' || (positions.every(Number.isInteger) && !given && unique(positions).length > 1);
    return evenTicks(domain, count).filter((tick) => !whole || Number.isInteger(tick));
  };
  return {
    bands: [],
    labelWidth: widest(ticksFor(8).map(tickFormat)),
    scale: (length, gap) => ({
      ...base,
      type: kind === 'symlog' ? kind : 'linear',
      ticks: ticksFor(Math.max(2.5, length / gap)),
      tickFormat,
    }),
  };
}

function planBands(
  axis: 'x' | 'y',
  { chart }: PlacedChart,
  positions: (number | string)[],
  labelLength: number,
): AxisPlan {
  const bands = unique(positions.filter((position) => typeof position === 'string'));
  const numeric = bands.every((band) => Number.isFinite(Number(band)));
  if (chart[axis].scale !== 'category' && numeric) bands.sort((a, b) => Number(a) - Number(b));
  else if (chart[axis].scale === 'period') bands.sort();
  const tickFormat = (band: string): string => shorten(band, labelLength);
  const padding = chart.layers.some(({ mark }) => mark === 'cell') ? 0 : 0.25;
  return {
    bands,
    labelWidth: widest(bands.map(tickFormat)),
    scale: (length, gap) => ({
      type: 'band',
      domain: bands,
      label: null,
      round: false,
      padding,
      tickSize: 0,
      tickPadding: 6,
      ticks: thin(bands, length / Math.max(gap, fontSize)),
      tickFormat,
    }),
  };
}

/** Gives a domain without width, or without values, some room. */
function spread([low, high]: [number, number], kind: string): [number, number] {
  if (Number.isNaN(low)) return [0, 1];
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  const room = { date: 86_400_000, count: 1, log: 0.3 }[kind] ?? (Math.abs(low) / 10 || 1);
  return [low - room, high + room];
}

function thin<Tick>(ticks: readonly Tick[], most: number): Tick[] {
  const stride = Math.ceil(ticks.length / Math.max(1, Math.floor(most)));
  return ticks.filter((_, index) => index % stride === 0);
}

/** Multiples of 1, 2 or 5 times a power of ten: about `count` of them, and two at least, to show the scale. */
export function evenTicks(domain: readonly [number, number], count: number): number[] {
  const [low, high] = extent(domain);
  if (!(high > low)) return [low];
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power * 1.3 >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  if (length < 2) return evenTicks(domain, 1.5 * count);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

function decades(low: number, high: number, multiples: readonly number[]): number[] {
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
    ticks.push(...multiples.map((multiple) => Number(`${multiple}e${power}`)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function logTicks([low, high]: readonly [number, number], count: number): number[] {
  if (high / low < 8) return evenTicks([low, high], count);
  const fine = decades(low, high, [1, 2, 5]);
  return fine.length <= count * 1.5 ? fine : thin(decades(low, high, [1]), count * 1.5);
}

function symlogTicks([low, high]: readonly [number, number], count: number): number[] {
  if (Math.max(-low, high) < 10) return evenTicks([low, high], count);
  const sizes = thin(decades(1, Math.max(-low, high), [1]), count);
  const ticks = [...sizes.map((size) => -size).reverse(), 0, ...sizes];
  const reach = Math.log1p(Math.max(high, 0)) + Math.log1p(Math.max(-low, 0));
  // On a long axis the ticks at ±1 would touch the one at 0.
  const clearOfZero = (tick: number): boolean => !tick || Math.log1p(Math.abs(tick)) > reach / count / 3;
  return ticks.filter((tick) => tick >= low && tick <= high && clearOfZero(tick));
}
