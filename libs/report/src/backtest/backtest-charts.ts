import type { Backtest, ForecastScores, Keys } from '@gosset/experiment';
import { unique } from '../collections';
import type { Drawing } from '../draw/drawing';
import { columnsOf, describeKeys, factorsOf } from '../study/factors';
import { sentences } from '../study/study';

/** The colours that a reader can tell apart. */
const MAX_LINES = 8;
const MAX_HORIZON_PANELS = 4;
const MAX_CELLS = 60;

/** Names a candidate by the keys that tell it from the others. */
export function candidateNamer({ keyColumns, rows }: Backtest): (row: { readonly keys: Keys }) => string {
  const columns = unique(['method', ...columnsOf(factorsOf(keyColumns, rows))]);
  return ({ keys }) => describeKeys(keys, columns);
}

/** Relative error by horizon, the cumulated loss difference, calibration and the error by cell. */
export function backtestCharts(backtest: Backtest): Drawing[] {
  const view = new BacktestView(backtest);
  const compared = view.rivals.length > 0 ? [relativeErrors(view), cumulatedLosses(view)] : [];
  const hasSpread = backtest.rows.some(({ calibration }) => calibration.length > 0);
  const cells = unique(backtest.byCell.map(({ cell }) => cell)).length;
  const showsCells = view.rivals.length > 0 && cells > 1 && cells <= MAX_CELLS;
  return [
    ...compared,
    ...(hasSpread ? [calibration(view)] : []),
    ...(showsCells ? [errorsByCell(view)] : []),
  ];
}

/** The candidates and horizons that the charts have room for. */
class BacktestView {
  readonly nameOf: ReturnType<typeof candidateNamer>;
  readonly benchmark: string;
  /** The best, in the spec's order. */
  readonly rivals: readonly string[];
  /** Spread from the first to the last. */
  readonly horizons: readonly number[];
  /** What a caption says of the candidates that are left out. */
  readonly note: string | false;

  constructor(readonly backtest: Backtest) {
    const { rows, horizons } = backtest;
    this.nameOf = candidateNamer(backtest);
    this.benchmark = this.nameOf(rows[0]);
    const compared = rows.slice(horizons.length).filter(({ relativeRmse }) => relativeRmse !== null);
    const byError = unique(
      compared.toSorted((a, b) => Number(a.relativeRmse) - Number(b.relativeRmse)).map(this.nameOf),
    );
    const best = byError.slice(0, MAX_LINES - 1);
    this.rivals = unique(compared.map(this.nameOf)).filter((name) => best.includes(name));
    this.note =
      byError.length > best.length && `The best ${best.length} of ${byError.length} rivals are drawn.`;
    const stride = Math.max(1, (horizons.length - 1) / (MAX_HORIZON_PANELS - 1));
    this.horizons = horizons
      .slice(0, MAX_HORIZON_PANELS)
      .map((_, panel) => horizons[Math.round(panel * stride)].horizon);
  }

  /** Each candidate keeps its colour from chart to chart. */
  get colors(): Pick<Drawing, 'color' | 'colorOrder'> {
    return { color: { label: '' }, colorOrder: this.rivals };
  }

  isRival(row: ForecastScores): boolean {
    return this.rivals.includes(this.nameOf(row));
  }

  panelOf({ horizon }: ForecastScores): string | undefined {
    return this.horizons.length > 1 ? `Horizon ${horizon}` : undefined;
  }
}

function relativeErrors(view: BacktestView): Drawing {
  const { rows, horizons } = view.backtest;
  const data = rows
    .filter((row) => view.isRival(row))
    .map((row) => ({ candidate: view.nameOf(row), horizon: row.horizon, ratio: row.relativeRmse }));
  const ratio = { label: `RMSE relative to ${view.benchmark}` };
  const common = {
    title: 'Relative error by horizon',
    caption: sentences(
      `Below 1, a method forecasts better than the benchmark, ${view.benchmark}.`,
      view.note,
    ),
    data,
  };
  const benchmark = { mark: 'rule', data: [{ at: 1 }], dashed: true, label: view.benchmark } as const;
  if (horizons.length === 1) {
    const layers = [{ ...benchmark, x: 'at' }, { mark: 'dot', x: 'ratio', y: 'candidate' } as const];
    return {
      ...common,
      title: `Relative error at horizon ${horizons[0].horizon}`,
      x: ratio,
      y: { label: '', scale: 'category' },
      layers,
    };
  }
  const channels = { x: 'horizon', y: 'ratio', color: 'candidate' };
  return {
    ...common,
    ...view.colors,
    x: { label: 'Horizon', ticks: horizons.map(({ horizon }) => horizon) },
    y: ratio,
    layers: [
      { ...benchmark, y: 'at' },
      { mark: 'line', ...channels },
      { mark: 'dot', ...channels },
    ],
  };
}

function cumulatedLosses(view: BacktestView): Drawing {
  const { rows, horizons } = view.backtest;
  const data = horizons
    .filter(({ horizon }) => view.horizons.includes(horizon))
    .flatMap(({ horizon, periods }) =>
      rows
        .filter((row) => row.horizon === horizon && view.isRival(row))
        .flatMap((row) => {
          const line = { candidate: view.nameOf(row), panel: view.panelOf(row) };
          return row.cumulatedLoss.map((loss, at) => ({ ...line, period: periods[at], loss }));
        }),
    );
  return {
    title: 'Cumulated loss difference',
    caption: sentences(
      `Each period's squared error less that of ${view.benchmark}, averaged over cells and summed over time.`,
      'A line falls while a method does better. One large step means that its score rests on a few periods.',
      view.note,
    ),
    ...view.colors,
    x: { label: 'Period forecast', scale: 'period' },
    y: { label: 'Loss difference' },
    facet: { wrap: 'panel' },
    data,
    layers: [
      { mark: 'rule', data: [{ at: 0 }], y: 'at', dashed: true },
      { mark: 'line', x: 'period', y: 'loss', color: 'candidate' },
    ],
  };
}

function calibration(view: BacktestView): Drawing {
  const { rows, nominalLevels } = view.backtest;
  const data = rows
    .filter(
      (row) =>
        view.horizons.includes(row.horizon) && (view.isRival(row) || view.nameOf(row) === view.benchmark),
    )
    .flatMap((row) =>
      row.calibration.map((share, at) => ({
        candidate: view.nameOf(row),
        panel: view.panelOf(row),
        level: nominalLevels[at],
        share,
      })),
    );
  const diagonal = unique(data.map(({ panel }) => panel)).flatMap((panel) =>
    [0, 1].map((at) => ({ panel, at })),
  );
  return {
    title: 'Calibration',
    caption: sentences(
      'The share of outcomes inside the central intervals of each level.',
      'Above the dashed line the intervals are too wide, and below it they are too narrow.',
      view.note,
    ),
    ...view.colors,
    colorOrder: [...view.rivals, view.benchmark],
    x: { label: 'Level of the interval', domain: [0, 1] },
    y: { label: 'Share of outcomes inside', domain: [0, 1] },
    facet: { wrap: 'panel' },
    data,
    layers: [
      { mark: 'line', data: diagonal, x: 'at', y: 'at', tone: 'muted', dashed: true },
      { mark: 'line', x: 'level', y: 'share', color: 'candidate' },
    ],
  };
}

function errorsByCell(view: BacktestView): Drawing {
  const [horizon] = view.horizons;
  const data = view.backtest.byCell
    .filter((row) => row.horizon === horizon && view.isRival(row) && row.relativeRmse)
    .map((row) => ({
      candidate: view.nameOf(row),
      cell: row.cell,
      shade: Math.log2(Number(row.relativeRmse)),
      text: Number(row.relativeRmse).toFixed(2),
    }));
  const place = { x: 'candidate', y: 'cell' };
  return {
    title: `Relative error by cell, at horizon ${horizon}`,
    caption: sentences(
      `Each cell's RMSE relative to that of ${view.benchmark}. Below 1 is better.`,
      'The pooled RMSE gives most weight to the cells that vary most.',
      view.note,
    ),
    x: { label: '', scale: 'category' },
    y: { label: '', scale: 'category' },
    color: { label: 'Relative RMSE (log₂)', scale: 'diverging' },
    data,
    layers: [
      { mark: 'cell', ...place, color: 'shade' },
      { mark: 'text', ...place, text: 'text' },
    ],
  };
}
