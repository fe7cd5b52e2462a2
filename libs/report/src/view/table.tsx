import type { Row, Value } from '@gosset/models';
import type { VNode } from 'preact';
import { unique } from '../collections';
import { formatCount, formatValue } from '../format';

const MAX_ROWS = 4000;
const MAX_VALUES = 60_000;

export interface Column<Item> {
  readonly heading: string;
  readonly hint?: string;
  /** Aligns the column to the right. */
  readonly numeric?: boolean;
  value(item: Item): Value | VNode;
}

interface TableProps<Item> {
  readonly title: string;
  readonly columns: readonly Column<Item>[];
  readonly rows: readonly Item[];
  readonly caption?: string;
  /** The file that holds every row. */
  readonly source?: string;
}

export function Table<Item>({ title, columns, rows, caption, source }: TableProps<Item>): VNode {
  const shown = rows.slice(0, Math.min(MAX_ROWS, Math.ceil(MAX_VALUES / columns.length)));
  const long = shown.length > 20;
  const align = columns.map(({ numeric }) => (numeric ? 'n' : undefined));
  return (
    <div class="card">
      <div class="card-head">
        <h3>
          {title}
          {long && <span class="soft small count">{formatCount(rows.length)} rows</span>}
        </h3>
        {long && <input type="search" data-filter placeholder="Filter rows" aria-label={`Filter ${title}`} />}
      </div>
      <div class={long ? 'scroll long' : 'scroll'} role="region" aria-label={title} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map(({ heading, hint }, place) => (
                <th scope="col" class={align[place]} title={hint}>
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr>
                {columns.map((column, place) => (
                  <td class={align[place]}>{show(column.value(row))}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {caption && <p class="caption">{caption}</p>}
      {shown.length < rows.length && (
        <p class="caption">
          These are the first {formatCount(shown.length)} of {formatCount(rows.length)} rows.
          {source && ` ${source} has them all.`}
        </p>
      )}
    </div>
  );
}

/** A column for each field of any row. */
export function fieldColumns(rows: readonly Row[]): Column<Row>[] {
  return unique(rows.flatMap(Object.keys)).map((field) => ({
    heading: field,
    numeric: rows.some((row) => typeof row[field] === 'number'),
    value: (row) => row[field],
  }));
}

function show(value: Value | VNode): string | VNode {
  return typeof value === 'object' && value !== null ? value : formatValue(value);
}
