import { InputError } from '@gosset/data';
import { suggest } from '@gosset/experiment';
import { groupBy } from '../group-by';
import { chooseColumn, shortName } from './choose-column';
import type { TypedRow } from './typed-rows';

export interface PivotOptions {
  readonly rows?: readonly string[];
  readonly columns?: readonly string[];
  /** Keeps these values of these columns, in the order given. */
  readonly where?: Readonly<Record<string, readonly string[]>>;
  /** The column whose numbers fill the table. */
  readonly value?: string;
  /** Decimal places. By default, enough for three digits of the largest number and one of most errors. */
  readonly digits?: number;
  /** Whether standard errors follow in brackets. */
  readonly errors?: boolean;
}

/** A table for a paper, as text. */
export interface PaperTable {
  /** One line for each factor across the top. The last also names the row factors. */
  readonly header: readonly (readonly string[])[];
  readonly body: readonly (readonly string[])[];
  readonly labelColumns: number;
  readonly note: string;
}

interface Layout {
  /** The first column after the keys. */
  readonly firstValue: string;
  readonly value: string;
  readonly errors: Readonly<Record<string, string>>;
  readonly across: string;
  readonly errorName: string;
}

const monteCarlo = 'Monte Carlo standard errors';
const layouts: Readonly<Record<string, Layout>> = {
  summary: {
    firstValue: 'n',
    value: 'mean',
    errors: { mean: 'mcse' },
    across: 'metric',
    errorName: monteCarlo,
  },
  performance: {
    firstValue: 'n',
    value: 'value',
    errors: { value: 'mcse' },
    across: 'measure',
    errorName: monteCarlo,
  },
  backtest: { firstValue: 'n', value: 'relativeRmse', errors: {}, across: 'horizon', errorName: '' },
  comparison: {
    firstValue: 'rank',
    value: 'difference',
    errors: { difference: 'differenceSe' },
    across: '',
    errorName: 'Standard errors',
  },
};

export const pivotable = Object.keys(layouts);

/** Lays a long table out by chosen factors. A factor that varies and is not chosen joins the rows. */
export function pivot(table: string, all: readonly TypedRow[], options: PivotOptions): PaperTable {
  const layout = layouts[table];
  const names = Object.keys(all[0] ?? {});
  const factors = names.slice(0, names.indexOf(layout.firstValue));
  const data = filtered(all, factors, options.where ?? {});
  const value = chooseColumn(options.value ?? layout.value, names.slice(factors.length), '--value');
  const chosenRows = (options.rows ?? []).map((name) => chooseColumn(name, factors, '--rows'));
  const across =
    options.columns?.map((name) => chooseColumn(name, factors, '--columns')) ??
    factors.filter((name) => name === layout.across && !chosenRows.includes(name));
  const others = factors.filter((name) => !chosenRows.includes(name) && !across.includes(name));
  const varying = others.filter((name) => data.some((row) => row[name] !== data[0][name]));
  const down = [...chosenRows, ...varying];
  const constants = others.filter((name) => !varying.includes(name) && data[0][name] !== null);

  const error = options.errors === false ? undefined : layout.errors[value];
  const columns = groupByFactors(data, across);
  const cells = new Map<TypedRow, string>();
  for (const rows of groupByFactors(data, factors.includes('metric') ? ['metric'] : across).values()) {
    const digits =
      options.digits ??
      digitsFor(
        rows.map((row) => row[value]),
        rows.map((row) => row[error ?? '']),
      );
    for (const row of rows) cells.set(row, cellText(row[value], error && row[error], digits));
  }
  const firsts = [...columns.values()].map(([first]) => first);
  const header = (across.length > 0 ? across : [undefined]).map((factor, line, { length }) => [
    ...down.map((name) => (line === length - 1 ? shortName(name) : '')),
    ...firsts.map((first) => (factor ? heading(factor, first[factor]) : value)),
  ]);
  const body = [...groupByFactors(data, down).values()].map((rows) => {
    const byColumn = groupByFactors(rows, across);
    const entries = [...columns.keys()].map((key) => cells.get(byColumn.get(key)?.[0] ?? {}) ?? '');
    return [...down.map((name) => String(rows[0][name] ?? '')), ...entries];
  });
  const failed = [
    ...groupByFactors(
      data,
      factors.filter((name) => name !== 'metric'),
    ).values(),
  ].reduce((total, [row]) => total + Number(row.failed ?? 0), 0);
  const note = [
    `Entries: ${[value, ...constants.map((name) => `${shortName(name)} ${data[0][name]}`)].join(', ')}.`,
    error && data.some((row) => row[error] !== null) ? `${layout.errorName} in brackets.` : '',
    failed > 0 ? `Failed replications, left out: ${failed}.` : '',
  ];
  return { header, body, labelColumns: down.length, note: note.filter(Boolean).join(' ') };
}

function filtered(
  all: readonly TypedRow[],
  factors: readonly string[],
  where: NonNullable<PivotOptions['where']>,
): readonly TypedRow[] {
  let data = all;
  for (const [name, wanted] of Object.entries(where)) {
    const column = chooseColumn(name, factors, '--where');
    const textOf = (row: TypedRow): string => String(row[column] ?? '');
    const present = [...new Set(data.map(textOf))];
    const absent = wanted.find((value) => !present.includes(value));
    if (absent !== undefined)
      throw new InputError(`no row has ${column} ${absent}; ${suggest(absent, present)}`);
    data = wanted.flatMap((value) => data.filter((row) => textOf(row) === value));
  }
  if (data.length === 0) throw new InputError('the table has no rows');
  return data;
}

function groupByFactors(rows: readonly TypedRow[], factors: readonly string[]): Map<string, TypedRow[]> {
  return groupBy(rows, (row) => JSON.stringify(factors.map((name) => row[name])));
}

function heading(factor: string, value: TypedRow[string]): string {
  if (value === null) return '';
  return factor.includes('.') || factor === 'horizon' ? `${shortName(factor)} = ${value}` : String(value);
}

function digitsFor(values: readonly TypedRow[string][], errors: readonly TypedRow[string][]): number {
  const [sizes, errorSizes] = [values, errors].map((cells) =>
    cells
      .flatMap((cell) => (typeof cell === 'number' && cell !== 0 ? Math.abs(cell) : []))
      .sort((a, b) => a - b),
  );
  if (sizes.every(Number.isInteger) && errorSizes.length === 0) return 0;
  const leadingPlace = (size = 1): number => -Math.floor(Math.log10(size));
  const forErrors = leadingPlace(errorSizes[errorSizes.length >> 2]);
  return Math.min(12, Math.max(1, leadingPlace(sizes.at(-1)) + 2, forErrors));
}

function cellText(value: TypedRow[string], error: TypedRow[string] | undefined, digits: number): string {
  if (typeof value !== 'number') return value ?? '';
  const fixed = (number: number): string => number.toFixed(digits).replace(/^-(?=[0.]+$)/, '');
  return typeof error === 'number' ? `${fixed(value)} (${fixed(error)})` : fixed(value);
}
