import { renderToString } from 'preact-render-to-string';
import { evenTicks } from './axes';
import { drawChart } from './draw-chart';

const draw = (chart: any) =>
  renderToString(drawChart({ title: 'Test', x: { label: 'x' }, y: { label: 'y' }, ...chart }, 800));
const numbers = (svg: string, pattern: RegExp) => [...svg.matchAll(pattern)].map((match) => Number(match[1]));
const dotXs = (svg: string) => numbers(svg, /<circle cx="([\d.]+)"/g);
const dots = (xs: unknown[], x: object) =>
  draw({
    x: { label: 'x', ...x },
    data: xs.map((x) => ({ x, y: 1 })),
    layers: [{ mark: 'dot', x: 'x', y: 'y' }],
  });

describe('drawChart', () => {
  it.each([
    ['linear', [0, 1, 4], 1 / 4],
    ['log', [1, 10, 1000], 1 / 3],
    ['period', ['2000', '2001', '2005'], 1 / 5],
    ['period', ['2021-Q1', '2021-Q2', '2022-Q1'], 90 / 365],
    ['period', ['2021-01', '2021-02', '2021-03'], 31 / 59],
    ['period', ['2021-01-30', '2021-01-31', '2021-02-09'], 1 / 10],
    ['category', ['z', 'a', 'm'], 1 / 2],
  ])('places values on a %s scale: %p', (scale, xs, share) => {
    const [first, middle, last] = dotXs(dots(xs, { scale }));
    expect((middle - first) / (last - first)).toBeCloseTo(share, 3);
  });

  it('leaves out missing values instead of drawing them at zero, and breaks a line at them', () => {
    expect(dotXs(dots([1, null, NaN, undefined, 2], {}))).toHaveLength(2);
    const data = [1, 2, null, 3, 4].map((y, x) => ({ x, y }));
    const svg = draw({ data, layers: [{ mark: 'line', x: 'x', y: 'y' }] });
    expect(svg).toMatch(/<path d="M[\d.,]+L[\d.,]+M[\d.,]+L[\d.,]+"/);
  });

  it('gives a level the same colour in every panel, and names it inside the SVG', () => {
    const data = [
      { panel: 'left', method: 'first', x: 1 },
      { panel: 'left', method: 'second', x: 2 },
      { panel: 'right', method: 'second', x: 1 },
    ];
    const svg = draw({ data, facet: { wrap: 'panel' }, layers: [{ mark: 'rule', x: 'x', color: 'method' }] });
    const colors = [...svg.matchAll(/<line [^>]*stroke="(#0072b2|#d55e00)"/g)].map((match) => match[1]);
    expect(colors).toEqual(['#0072b2', '#d55e00', '#d55e00']);
    expect(svg).toMatch(/stroke="#d55e00"[^>]*><\/path><text[^>]*>second</);
  });

  it.each([3, 40])('draws every cell of a heat map of side %p', (side) => {
    const data = Array.from({ length: side ** 2 }, (_, cell) => ({
      x: cell % side,
      y: Math.floor(cell / side),
      value: cell,
    }));
    const svg = draw({
      data,
      color: { label: 'v', scale: 'sequential' },
      layers: [{ mark: 'cell', x: 'x', y: 'y', color: 'value' }],
    });
    expect(svg.match(/<title>|v[\d.]+h-/g)).toHaveLength(side ** 2);
  });

  it.each(['linear', 'log', 'symlog', 'period', 'category'])(
    'draws a single value on a %s scale',
    (scale) => {
      const svg = dots([7], { scale });
      expect(dotXs(svg)).toHaveLength(1);
      expect(svg).not.toContain('NaN');
    },
  );

  it('keeps apart the names of a list that differ only at their ends', () => {
    const names = [1, 2].map(
      (count) => `extended, transition diagonal, stateNoise full, extraFactors ${count}`,
    );
    const svg = draw({
      y: { label: '', scale: 'category' },
      data: names.map((y, x) => ({ x, y })),
      layers: [{ mark: 'dot', x: 'x', y: 'y' }],
    });
    for (const name of names) expect(svg).toContain(`>${name}<`);
  });
});

it('gives an axis a second tick where round steps would leave only the zero', () => {
  expect(evenTicks([-45, 40], 2.5)).toEqual([-40, -20, 0, 20, 40]);
});
