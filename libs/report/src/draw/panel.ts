import * as Plot from '@observablehq/plot';
import type { ComponentChild } from 'preact';
import { unique } from '../collections';
import { shorten } from '../format';
import { planAxis, type AxisPlan } from './axes';
import type { Colors } from './colors';
import { marksOf } from './marks';
import type { PlacedChart, PlacedLayer } from './points';
import { widest } from './theme';
import { contentsOf, plotDocument } from './virtual-document';

const facetGap = 14;
const slantedLabelGap = 15;
const letterWidth = 5.5;

/** One Plot: its layers, and the axes that they are drawn against. */
export interface Panel {
  readonly layers: readonly PlacedLayer[];
  readonly x: AxisPlan;
  readonly y: AxisPlan;
}

export interface DrawnPanel {
  readonly contents: ComponentChild[];
  readonly height: number;
  /** The sides of the area inside the axes. */
  readonly left: number;
  readonly right: number;
}

/** Whether the chart has names down its side, and their values along x. */
export function isList({ kinds }: PlacedChart): boolean {
  return kinds.y === 'band' && kinds.x !== 'band';
}

/** A panel has its own y axis. It shares x with the whole chart, unless its values lie along x. */
export function planPanel(placed: PlacedChart, layers: readonly PlacedLayer[], chartWidth: number): Panel {
  const ownX = isList(placed);
  return {
    layers,
    x: planAxis('x', placed, ownX ? layers : placed.layers),
    // Candidates' names may differ only at their ends, so a list gives them up to half the chart.
    y: planAxis('y', placed, layers, ownX ? Math.floor(chartWidth / letterWidth / 2) : undefined),
  };
}

export function drawPanel(
  { layers, x, y }: Panel,
  {
    placed,
    colors,
    width,
    labelWidth,
  }: { placed: PlacedChart; colors: Colors; width: number; labelWidth: number },
): DrawnPanel {
  const [rows, columns] = [facetLevels(layers, 'row'), facetLevels(layers, 'column')];
  const [across, down] = [Math.max(1, columns.length), Math.max(1, rows.length)];
  const heatMap = layers.some(({ layer }) => layer.mark === 'cell');
  const rowLabel = facetLabel(placed.chart.facet?.row, rows, 24);
  const marginLeft = labelWidth + 14;
  const marginRight = rows.length ? widest(rows.map(rowLabel)) + 14 : 16;
  const room = Math.max(20, (width - marginLeft - marginRight - facetGap * (across - 1)) / across);
  const facetWidth = x.bands.length ? Math.min(room, x.bands.length * (heatMap ? 84 : 140)) : room;
  const facetHeight = placed.chart.panelHeight ?? heightOf({ layers, x, y }, facetWidth, down);

  // Names are all worth showing, so they slant. Periods and numbers are thinned out instead.
  const named = placed.chart.x.scale === 'category' && x.bands.some((band) => !/^[\d.Q-]+$/.test(band));
  const slanted = named && x.labelWidth + 8 > facetWidth / x.bands.length;
  const xGap = slanted ? slantedLabelGap : x.labelWidth + (x.bands.length ? 8 : 40);
  const marginTop = columns.length ? 24 : 10;
  const marginBottom = slanted ? x.labelWidth * 0.87 + 18 : placed.kinds.x === 'date' ? 34 : 24;
  const innerWidth = across * facetWidth + facetGap * (across - 1);
  const height = marginTop + down * facetHeight + facetGap * (down - 1) + marginBottom;
  const facetScale = { label: null, round: false, paddingOuter: 0 };
  const columnLabel = facetLabel(
    placed.chart.facet?.column,
    columns,
    Math.max(6, Math.floor(facetWidth / 6)),
  );

  const svg = Plot.plot({
    document: plotDocument,
    width: marginLeft + innerWidth + marginRight,
    height,
    marginLeft,
    marginRight,
    marginTop,
    marginBottom,
    x: {
      ...x.scale(facetWidth, xGap),
      tickRotate: slanted ? -60 : 0,
      grid: y.bands.length > 0 && !x.bands.length,
    },
    y: { ...y.scale(facetHeight, y.bands.length ? 12 : 48), tickSize: 0, tickPadding: 6, grid: !heatMap },
    fx: columns.length
      ? {
          ...facetScale,
          domain: columns,
          tickFormat: columnLabel,
          paddingInner: facetGap / (facetWidth + facetGap),
        }
      : undefined,
    fy: rows.length
      ? {
          ...facetScale,
          domain: rows,
          tickFormat: rowLabel,
          paddingInner: facetGap / (facetHeight + facetGap),
        }
      : undefined,
    color: { type: 'identity' },
    marks: [
      Plot.frame({ stroke: '#c9cfd8', anchor: heatMap ? undefined : 'bottom' }),
      ...layers.filter(({ points }) => points.length).flatMap((layer) => marksOf(layer, placed, colors)),
    ],
  });
  return { contents: contentsOf(svg), height, left: marginLeft, right: marginLeft + innerWidth };
}

function heightOf({ x, y }: Panel, width: number, down: number): number {
  const bands = y.bands.length;
  if (!bands) return Math.max(down > 1 ? 110 : 160, Math.min(280, width * 0.55, 620 / down));
  if (!x.bands.length) return Math.min(900, 8 + bands * (bands > 16 ? 16 : 24));
  // Square cells where they fit, but tall enough for every row's label while there are few.
  const side = Math.min(bands > 16 ? 19 : 26, width / x.bands.length);
  return Math.min(760, bands * Math.max(side, bands <= 56 ? 13.5 : 300 / bands));
}

function facetLevels(layers: readonly PlacedLayer[], side: 'row' | 'column'): string[] {
  return unique(layers.flatMap(({ points }) => points.flatMap((point) => point[side] ?? [])));
}

/** A bare number means little over a panel, so it gets its field's name. Years speak for themselves. */
export function facetLabel(
  field: string | undefined,
  levels: readonly string[],
  length: number,
): (level: string) => string {
  const bare =
    levels.every((level) => /^-?[\d.]+$/.test(level)) &&
    !levels.every((level) => /^(19|20)\d\d$/.test(level));
  return (level) => shorten(bare ? `${field} ${level}` : level, length);
}
