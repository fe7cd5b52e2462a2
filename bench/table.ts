import type { BenchRow, Measurement } from './row';

export function tableLine(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s+/g, ' ')).join(' | ')} |`;
}

export function tableHead(columns: readonly string[]): string {
  return `${tableLine(columns)}\n${tableLine(columns.map(() => '---'))}`;
}

export const TABLE_HEAD = tableHead([
  'Work',
  'Peer',
  'Gosset',
  "Peer's time",
  'Ratio',
  'Target',
  'Result',
  'Note',
]);

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

function duration(ms: number): string {
  return ms >= 1000 ? `${rounded(ms / 1000)} s` : `${rounded(ms)} ms`;
}

export function measuredLine(row: BenchRow, { ours, peer, note = '' }: Measurement): string {
  const target = `${row.target}×`;
  if (peer === undefined)
    return tableLine([row.work, row.peer, duration(ours), '', '', target, 'peer not installed', note]);
  const result = peer / ours >= row.target ? 'met' : 'missed';
  return tableLine([
    row.work,
    row.peer,
    duration(ours),
    duration(peer),
    `${rounded(peer / ours)}×`,
    target,
    result,
    note,
  ]);
}

export function failedLine(row: BenchRow, message: string): string {
  return tableLine([row.work, row.peer, '', '', '', `${row.target}×`, 'failed', message]);
}
