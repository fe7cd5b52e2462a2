import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import Papa from 'papaparse';

/** The apostrophe that keeps a spreadsheet from running a label as a formula. */
const formulaGuard = /^'(?=[\t\r]|\s*[=+\-@])/;

/** Streams one of Gosset's own CSV files, the header first, with each label as the user wrote it. */
export async function* readOutputCsv(path: string): AsyncGenerator<string[]> {
  const parser = Papa.parse(Papa.NODE_STREAM_INPUT, { delimiter: ',', newline: '\n', skipEmptyLines: true });
  // An error also ends the iteration below, which reports it.
  const rows = pipeline(createReadStream(path, 'utf8'), parser, () => undefined);
  for await (const row of rows as AsyncIterable<string[]>)
    yield row.map((cell) => cell.replace(formulaGuard, ''));
}

/** Only a number as Gosset writes it, so that a label such as 007 stays text. */
export function isNumber(cell: string): boolean {
  return cell !== 'NaN' && String(Number(cell)) === cell;
}
