import * as Plot from '@observablehq/plot';
import { unique, extent } from '../collections';
import type { DrawnLayer } from './drawing';
import type { PlacedChart, Point } from './points';
import { palette, symbols, tones } from './theme';

const rampSteps = 64;
const missingColor = '#e4e7ec';

export interface Colors {
  /** The levels of a categorical scale. */
  readonly levels: readonly string[];
  /** The ends of a continuous scale. */
  readonly domain?: readonly [number, number];
  of(value: Point['color']): string;
  symbolOf(value: Point['color']): (typeof symbols)[number];
}

export function planColors({ chart, layers }: PlacedChart): Colors {
  const values = layers.flatMap(({ points }) => points.map(({ color }) => color));
  const scale = chart.color?.scale ?? 'category';
  if (scale === 'category') {
    return categories(
      unique([...(chart.colorOrder ?? []), ...values].filter((value) => typeof value === 'string')),
    );
  }

  const [low, high] = extent(values);
  if (Number.isNaN(low)) return categories([]);
  const reach = Math.max(-low, high) || 1;
  const domain =
    scale === 'diverging' ? ([-reach, reach] as const) : ([low, high > low ? high : low + 1] as const);
  const ramp = sample(scale === 'diverging' ? 'burd' : 'ylgnbu', rampSteps + 1, 1);
  const step = (value: number): number =>
    Math.round((rampSteps * (value - domain[0])) / (domain[1] - domain[0]));
  return {
    levels: [],
    domain,
    of: (value) => (typeof value === 'number' ? ramp[step(value)] : missingColor),
    symbolOf: () => 'circle',
  };
}

export function toneOf(layer: DrawnLayer): string {
  return tones[layer.tone ?? (layer.mark === 'rule' ? 'muted' : 'main')];
}

/** Whether white text reads better than black on a `#rrggbb` or `rgb(…)` colour. */
export function isDark(color: string): boolean {
  const [red, green, blue] = color.startsWith('#')
    ? (color.match(/\w\w/g) ?? []).map((pair) => parseInt(pair, 16))
    : (color.match(/\d+/g) ?? []).map(Number);
  return 0.299 * red + 0.587 * green + 0.114 * blue < 135;
}

function categories(levels: string[]): Colors {
  // Past the palette's end, lightness tells the levels apart. Viridis stops short of its faint yellow.
  const range = levels.length <= palette.length ? palette : sample('viridis', levels.length, 0.9);
  const places = new Map<Point['color'], number>(levels.map((level, place) => [level, place]));
  return {
    levels,
    of: (value) => range[places.get(value) ?? -1] ?? missingColor,
    symbolOf: (value) => symbols[(places.get(value) ?? 0) % symbols.length],
  };
}

function sample(scheme: Plot.ColorScheme, count: number, end: number): string[] {
  const { apply } = Plot.scale({ color: { type: 'linear', scheme, domain: [0, 1] } });
  return Array.from({ length: count }, (_, index) => apply((end * index) / (count - 1)));
}
