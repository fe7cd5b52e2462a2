import * as Plot from '@observablehq/plot';
import { unique, groupBy } from '../collections';
import { formatValue } from '../format';
import { isDark, toneOf, type Colors } from './colors';
import type { PlacedChart, PlacedLayer, Point } from './points';
import { bandOpacity, dashes, ink, softInk } from './theme';

/** Above this many rows, a layer has no tooltips and its cells are merged by colour. */
const manyPoints = 700;

export function marksOf(placedLayer: PlacedLayer, placed: PlacedChart, colors: Colors): Plot.Markish[] {
  if (!placedLayer.layer.dodge) return [markOf(placedLayer, placed, colors, 0)];
  const parts = [...groupBy(placedLayer.points, ({ color }) => color)];
  const dodged = unique(
    placed.layers.flatMap(({ layer, points }) => (layer.dodge ? points.map(({ color }) => color) : [])),
  );
  const step = Math.min(4, 14 / dodged.length);
  return parts.map(([color, points]) =>
    markOf(
      { ...placedLayer, points },
      placed,
      colors,
      step * (dodged.indexOf(color) - (dodged.length - 1) / 2),
    ),
  );
}

/** Colours and symbols are given literally, so that all panels agree. `dx` shifts the mark, in pixels. */
function markOf(placedLayer: PlacedLayer, placed: PlacedChart, colors: Colors, dx: number): Plot.Markish {
  const { layer, along } = placedLayer;
  const points = placedLayer.points as Point[];
  const color = layer.color ? (point: Point): string => colors.of(point.color) : toneOf(layer);
  const common = {
    dx,
    fx: points.some(({ column }) => column !== undefined) ? 'column' : undefined,
    fy: points.some(({ row }) => row !== undefined) ? 'row' : undefined,
    clip: placed.chart.x.domain || placed.chart.y.domain ? true : undefined,
  };
  const stroked = { ...common, stroke: color, strokeDasharray: layer.dashed ? dashes : undefined };
  const title =
    points.length <= manyPoints ? (point: Point): string => tooltip(point, placedLayer, placed) : undefined;
  const xy = { x: 'x', y: 'y' };

  switch (layer.mark) {
    case 'line':
      return Plot.line(points, { ...stroked, ...xy, z: 'series', strokeWidth: lineWidth(placedLayer) });
    case 'dot': {
      const symbol =
        colors.levels.length > 1 && layer.color ? (point: Point) => colors.symbolOf(point.color) : undefined;
      const r = points.length > 200 ? 2 : 3.5;
      return Plot.dot(points, { ...common, ...xy, fill: color, symbol, r, title });
    }
    case 'band': {
      const options = { ...common, z: 'series', fill: color, fillOpacity: bandOpacity };
      return along === 'y'
        ? Plot.areaY(points, { ...options, x: 'x', y1: 'lower', y2: 'upper' })
        : Plot.areaX(points, { ...options, y: 'y', x1: 'lower', x2: 'upper' });
    }
    case 'interval':
      return along === 'y'
        ? Plot.ruleX(points, { ...stroked, x: 'x', y1: 'lower', y2: 'upper', strokeWidth: 1.5 })
        : Plot.ruleY(points, { ...stroked, y: 'y', x1: 'lower', x2: 'upper', strokeWidth: 1.5 });
    case 'rule': {
      const axis = layer.x ? 'x' : 'y';
      const once = groupBy(points, (point) =>
        JSON.stringify([point[axis], point.color, point.row, point.column]),
      );
      const rules = [...once.values()].map(([first]) => first);
      return (layer.x ? Plot.ruleX : Plot.ruleY)(rules, { ...stroked, [axis]: axis, strokeWidth: 1.25 });
    }
    case 'bar':
      return bars(placedLayer, placed, { ...common, fill: color, title });
    case 'cell':
      return Plot.cell(points, {
        ...common,
        ...xy,
        fill: color,
        title,
        ...(title ? { inset: 0.5 } : { render: mergeCells }),
      });
    case 'text':
      return Plot.text(points, {
        ...common,
        ...xy,
        text: 'text',
        fontSize: 11,
        ...textLook(placedLayer, placed, colors),
      });
  }
}

function lineWidth({ layer, points }: PlacedLayer): number {
  const lines = unique(points.map(({ series }) => series)).length;
  const panels = unique(points.map(({ row, column }) => `${row}\n${column}`)).length;
  return layer.tone === 'muted' || lines > 10 || points.length / lines / panels > 250 ? 1.1 : 1.75;
}

function bars(
  { layer, along, points }: PlacedLayer,
  { kinds }: PlacedChart,
  look: Plot.MarkOptions,
): Plot.Markish {
  const data = points as Point[];
  const across = along === 'y' ? 'x' : 'y';

  const length = {
    [`${along}1`]: layer.lower ? 'lower' : () => 0,
    [`${along}2`]: layer.upper ? 'upper' : along,
  };
  if (kinds[across] === 'band') {
    return (along === 'y' ? Plot.barY : Plot.barX)(data, { ...look, ...length, [across]: across });
  }
  // On a continuous axis a bar is a stroke, which keeps its width whatever the scale.
  const strokeWidth = Math.max(1, Math.min(16, 400 / unique(points.map((point) => point[across])).length));
  const options = { ...look, ...length, [across]: across, fill: undefined, stroke: look.fill, strokeWidth };
  return (along === 'y' ? Plot.ruleX : Plot.ruleY)(data, options);
}

function textLook({ layer }: PlacedLayer, { layers }: PlacedChart, colors: Colors): Plot.TextOptions {
  const cells = layers.find((other) => other.layer.mark === 'cell')?.layer.color;
  if (cells && colors.domain) {
    return { fill: ({ source }: Point) => (isDark(colors.of(source[cells] as number)) ? '#ffffff' : ink) };
  }
  const fill = layer.color
    ? (point: Point): string => colors.of(point.color)
    : layer.tone === 'alert'
      ? toneOf(layer)
      : softInk;
  return {
    fill,
    stroke: '#ffffff',
    strokeWidth: 3,
    dy: cells ? 0 : -9,
    textAnchor: layer.alignStart ? 'start' : 'middle',
  };
}

function tooltip({ source }: Point, { layer }: PlacedLayer, { chart }: PlacedChart): string {
  const fields = [
    [chart.x.label, layer.x],
    [chart.y.label, layer.y],
    [chart.color?.label, layer.color],
  ];
  return fields
    .flatMap(([label, field]) => (field ? [`${label ? `${label}: ` : ''}${formatValue(source[field])}`] : []))
    .join('\n');
}

/** Draws all cells of one colour as one path, a quarter of the size of a rectangle each. */
const mergeCells: Plot.RenderFunction = (index, scales, values, _dimensions, { document }) => {
  const [width, height] = [scales.scales.x?.bandwidth ?? 0, scales.scales.y?.bandwidth ?? 0];
  const group = document.createElementNS('http://www.w3.org/2000/svg', 'g');
  group.setAttribute('shape-rendering', 'crispEdges');
  for (const [fill, cells] of groupBy(index, (cell) => values.fill?.[cell])) {
    const path = group.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'path'));
    // The overlap covers what rounding would leave open between neighbours.
    const box = `h${width + 0.03}v${height + 0.03}h${-width - 0.03}z`;
    path.setAttribute('d', cells.map((cell) => `M${values.x?.[cell]},${values.y?.[cell]}${box}`).join(''));
    path.setAttribute('fill', fill ?? softInk);
  }
  return group;
};
