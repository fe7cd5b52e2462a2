import { Matrix } from './matrix';
import { beginCall, reserve, stage, unstage } from './workspace';

/** The kernel's block of rows, and a list for each tail. */
const SPARE_ROWS = 18;

/**
 * A column for each row of A: its mean and standard deviation, what sorting it would put at `low` and `low + 1`, and
 * the same for `high`. The last four mean nothing where the standard deviation is not finite.
 */
export function summarizeRows(a: Matrix, low: number, high: number): Matrix {
  if (!(low >= 0 && low <= high && high + 1 < a.columns))
    throw new RangeError(`${a.columns} values have no ranks ${low} and ${high + 1}`);
  const out = Matrix.zeros(6, a.rows);
  const kernels = beginCall();
  const to = stage(out.data, out.address);
  const from = stage(a.data, a.address);
  kernels.summarizeRows(a.rows, a.columns, low, high, from, to, reserve(SPARE_ROWS * a.columns));
  unstage(out.data, out.address, to);
  return out;
}
