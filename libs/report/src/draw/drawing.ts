import type { Axis, Chart, Layer } from '@gosset/models';

export interface DrawnAxis extends Axis {
  readonly ticks?: readonly number[];
}

export interface DrawnLayer extends Layer {
  /** Text starts at its point instead of being centred above it. */
  readonly alignStart?: boolean;
  /** Sets the colours a few pixels apart along x, so that none hides another. */
  readonly dodge?: boolean;
}

/** A chart, with the few further settings that the study charts need. */
export interface Drawing extends Chart {
  readonly x: DrawnAxis;
  readonly y: DrawnAxis;
  readonly layers: readonly DrawnLayer[];
  readonly panelHeight?: number;
  /** How many wrapped panels to put in a row, if they fit. */
  readonly panelsAcross?: number;
  /** The order of the colour's levels, where it is not that of the layers' rows. */
  readonly colorOrder?: readonly string[];
}

/** The number of rows that a chart draws, which its size as SVG follows. */
export function rowCount(chart: Chart): number {
  return chart.layers.reduce((count, layer) => count + (layer.data ?? chart.data ?? []).length, 0);
}
