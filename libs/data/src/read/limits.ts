import { InputError } from '../input-error';

/** What a data file may hold. Each is checked before the memory for it is taken. */
export const readLimits = {
  fileBytes: 200 * 1024 ** 2,
  /** The contents of a workbook, zip or gzip file. */
  unpackedBytes: 200 * 1024 ** 2,
  rows: 10_000_000,
  columns: 200_000,
  /** Periods times series, with gaps. Also the rows times columns of a workbook. */
  cells: 50_000_000,
} as const;

export function checkLimit(limit: keyof typeof readLimits, found: number, what: string): void {
  if (found <= readLimits[limit]) return;
  const most = limit.endsWith('Bytes')
    ? `${readLimits[limit] / 1024 ** 2} MiB`
    : `${readLimits[limit].toLocaleString('en')} ${limit}`;
  throw new InputError(
    `${what} is past the limit of ${most}; keep only the series and periods that you need`,
  );
}
