import { cellCount, periodsAfter, type Series, type Units } from '@gosset/data';
import { quantileInPlace, type Random } from '@gosset/stats';
import { transpose } from '@gosset/tensor';
import type { Input } from '../../contract';
import {
  drawsWithinBudget,
  type ForecastRow,
  reduceDraws,
  summarizeEachRow,
  type Summary,
  SUMMARY_NUMBERS,
} from '../../forecasting';
import type { Design } from '../data/design';
import { type Paths, PathSimulator, type Scenario } from '../estimation/forecast/paths';
import type { StoredPosterior } from '../estimation/posterior/posterior';

const MAX_DRAWS = 4000;

/** What the forecast tables take from the input. `future` is only shown beside the forecasts. */
type ForecastInput = Pick<Input, 'future' | 'units'>;

export type LevelRow = ForecastRow & { readonly median: number };

/** The forecasts in the model's units and in the file's own, from the same simulated paths. */
export function forecastTables(
  posterior: StoredPosterior,
  scenario: Scenario,
  input: ForecastInput,
  random: Random,
): { forecast: ForecastRow[]; forecastLevels: LevelRow[] } {
  const { design } = posterior;
  const simulator = new PathSimulator(posterior, scenario);
  const count = 2 * design.cells.length * scenario.horizon;
  const draws = drawsWithinBudget(SUMMARY_NUMBERS, count, 200, MAX_DRAWS);
  const start = random.state();
  const isForMean = (index: number): boolean => Math.floor(index / design.cells.length) % 2 === 1;
  const centred = reduceDraws(
    posterior,
    count,
    draws,
    (draw, out) =>
      simulator.simulate(draw, random).steps.forEach(({ data }, step) => out.set(data, step * data.length)),
    summarizeEachRow,
  );
  random.restore(start);
  const levels = reduceDraws(
    posterior,
    count,
    draws,
    (draw, out) => writeLevels(design, simulator.simulate(draw, random), input.units, out),
    (paths) => {
      const byNumber = transpose(paths);
      return summarizeEachRow(paths).map((summary, index) => ({
        ...summary,
        median: isForMean(index) ? NaN : quantileInPlace(byNumber.column(index), 0.5),
      }));
    },
  );
  const observedLevels = input.units?.toFile(input.future.values) ?? input.future.values;
  return {
    forecast: rowsOf(
      design,
      scenario,
      input.future,
      input.future.values,
      centred,
      ({ sd, q025, q975 }, { mean }, cell) => {
        const centre = design.response.centre[cell];
        return { mean: centre + mean, sd, q025: centre + q025, q975: centre + q975 };
      },
    ),
    forecastLevels: rowsOf(
      design,
      scenario,
      input.future,
      observedLevels,
      levels,
      ({ sd, q025, q975, median }, { mean }) => ({ mean, sd, q025, q975, median }),
    ),
  };
}

/** `summaries` has, for each step, those of the path that gives the spread and then of the one that gives the mean. */
function rowsOf<Each, Columns>(
  design: Design,
  { horizon }: Scenario,
  future: Series,
  observed: Float64Array,
  summaries: readonly Each[],
  columns: (ofSpread: Each, ofMean: Each, cell: number) => Columns,
): (Omit<ForecastRow, keyof Summary> & Columns)[] {
  const cells = design.cells.length;
  return periodsAfter(design.layout, horizon).flatMap((period, step) =>
    design.reported.map((cell) => ({
      period: future.periods[step] ?? period,
      horizon: step + 1,
      cell: design.cells[cell],
      ...columns(summaries[2 * step * cells + cell], summaries[(2 * step + 1) * cells + cell], cell),
      observed: observed[step * cellCount(future) + design.positions[cell]] ?? NaN,
    })),
  );
}

/** The path with errors in the file's units, and its average with its mirror image, which has the same mean and less noise. */
function writeLevels(
  design: Design,
  { steps, recent }: Paths,
  units: Units | undefined,
  out: Float64Array,
): void {
  const { positions, response, layout } = design;
  const [width, cells] = [cellCount(layout), positions.length];
  const [simulated, mirrored] = [1, -1].map((sign) => {
    const values = new Float64Array(width * (recent.columns + steps.length)).fill(NaN);
    for (let column = 0; column < recent.columns + steps.length; column++) {
      const step = column < recent.columns ? undefined : steps[column - recent.columns];
      for (let cell = 0; cell < cells; cell++) {
        const value = step
          ? step.get(cell, 1) + sign * (step.get(cell, 0) - step.get(cell, 1))
          : recent.get(cell, column);
        values[column * width + positions[cell]] = response.centre[cell] + value;
      }
    }
    return units?.toFile(values, layout.periods.length - recent.columns) ?? values;
  });
  for (let step = 0; step < steps.length; step++) {
    for (let cell = 0; cell < cells; cell++) {
      const at = (recent.columns + step) * width + positions[cell];
      out[2 * step * cells + cell] = simulated[at];
      out[(2 * step + 1) * cells + cell] = (simulated[at] + mirrored[at]) / 2;
    }
  }
}
