import readWorkbook from 'read-excel-file/universal';
import { checkLimit } from '../limits';
import { damaged } from './archive';
import { gridOfRows, type Cell, type Grid } from './grid';

/** One grid for each sheet of an xlsx file. `parts` are its unzipped files. */
export async function workbookGrids(bytes: Uint8Array, parts: ReadonlyMap<string, Buffer>): Promise<Grid[]> {
  const area = [...parts.values()].reduce((sum, part) => sum + filledArea(part), 0);
  checkLimit('cells', area, 'the used range of the workbook');
  const sheets = await readWorkbook(new Blob([bytes as Uint8Array<ArrayBuffer>])).catch((error: unknown) => {
    throw damaged(error);
  });
  return sheets.map(({ sheet, data }) =>
    gridOfRows(
      data.map((row) => row.map(cellOf)),
      'row',
      1,
      sheet,
    ),
  );
}

/** The library fills the whole rectangle, so one far-off cell in a tiny file could take all memory. */
function filledArea(part: Buffer): number {
  let rows = 0;
  let columns = 0;
  const references = /<(?:\w{1,20}:)?(?:c|row)\s(?:[^<>]{0,200}\s)?r\s*=\s*["']([A-Z]*)(\d+)[^<>]*?(\/?)>/g;
  for (const [, letters, row, empty] of part.toString('latin1').matchAll(references)) {
    rows = Math.max(rows, Number(row));
    if (!empty) columns = Math.max(columns, columnNumber(letters));
  }
  // An empty row costs about as much as four cells.
  return rows * Math.max(columns, 4);
}

function columnNumber(letters: string): number {
  let number = 0;
  for (const letter of letters) number = 26 * number + letter.charCodeAt(0) - 64;
  return number;
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (typeof value !== 'object') return String(value).trim();
  const time = (value as Date | null)?.getTime() ?? NaN;
  // Serial dates are floating point, so midnight may come out a moment early.
  return Number.isNaN(time) ? '' : new Date(time + 500).toISOString().slice(0, 10);
}
