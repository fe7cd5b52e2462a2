import type { ReadOptions } from '../../data-block';
import { InputError } from '../../input-error';
import { checkLimit } from '../limits';
import { quote, quoteList } from '../../wording';
import type { Notes } from '../notes';
import { decodeText, startsWith } from './decode';
import { textGrid } from './delimited';
import type { Grid } from './grid';
import { jsonGrid, looksLikeJson } from './json';

const FOREIGN_FORMATS: [start: RegExp, name: string][] = [
  [/^\xd0\xcf.\xe0/s, 'an old or password-protected Excel workbook'],
  [/^%PDF/, 'a PDF document'],
  [/^PAR1/, 'a Parquet file'],
  [/^<stata_dta>/, 'a Stata file'],
  [/^MATLAB \d/, 'a MATLAB file'],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|head|body|table)/i, 'a web page or XML document'],
];

/** The grids of a file: one for each sheet of a workbook, else one. The content tells the format, never the name. */
export async function openFile(bytes: Uint8Array, options: ReadOptions, notes: Notes): Promise<Grid[]> {
  checkLimit('fileBytes', bytes.length, 'the file');
  const isGzip = startsWith(bytes, [0x1f, 0x8b]);
  if (!isGzip && !startsWith(bytes, [0x50, 0x4b, 3, 4])) return [plainGrid(bytes, options, notes)];
  const { gunzip, unzip } = await import('./archive');
  if (isGzip) return [plainGrid(gunzip(bytes), options, notes)];
  const files = await unzip(bytes);
  if (files.has('xl/workbook.xml')) return (await import('./workbook')).workbookGrids(bytes, files);
  return [plainGrid(onlyDataFile(files, notes), options, notes)];
}

function onlyDataFile(files: ReadonlyMap<string, Uint8Array>, notes: Notes): Uint8Array {
  const names = [...files.keys()].filter(
    (name) => /\.(csv|tsv|txt|dat|json)$/i.test(name) && !/readme|metadata|__MACOSX/i.test(name),
  );
  if (names.length === 0) throw foreign('an archive or workbook of a kind that cannot be read');
  if (names.length > 1) throw new InputError(`the archive holds ${quoteList(names)}; unpack it and give one`);
  notes.add(`Read ${quote(names[0])} from the archive.`);
  return files.get(names[0])!;
}

function plainGrid(bytes: Uint8Array, { encoding }: ReadOptions, notes: Notes): Grid {
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  const format = FOREIGN_FORMATS.find(([pattern]) => pattern.test(start));
  if (format) throw foreign(format[1]);
  const text = decodeText(bytes, encoding, notes);
  if (text.includes('\0')) {
    const line = text.slice(0, text.indexOf('\0')).split('\n').length;
    throw foreign(`not plain text, as line ${line} holds a null byte`);
  }
  if (!/\S/.test(text)) throw new InputError('the file is empty');
  return looksLikeJson(text) ? jsonGrid(text) : textGrid(text);
}

function foreign(name: string): InputError {
  return new InputError(`the file is ${name}; save the data as CSV or xlsx`);
}
