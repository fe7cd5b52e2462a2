import { isMissingMarker, isNumber } from '../cell/numbers';
import { parsePeriod } from '../cell/period-text';
import { TextGrid, type Grid } from './grid';

type Splitter = (line: string) => string[];
type Span = [start: number, end: number];

const WORD = /"[^"]*"|\S+/g;
const PHRASE = /"[^"]*"|\S+(?: [^\s"]\S*)*/g;

const unquote = (field: string): string => field.replace(/^"(.*)"$/, '$1').trim();
const byWords: Splitter = (line) => (line.match(WORD) ?? []).map(unquote);
const byWideGaps: Splitter = (line) => (line.match(PHRASE) ?? []).map(unquote);

/** The cells of text whose fields are set apart by spaces. */
export function alignedGrid(text: string): Grid {
  const lines = text.split('\n').map((line) => line.replace(/^#/, ' '));
  const split = chooseSplitter(lines);
  const grid = new TextGrid(' ');
  lines.forEach((line, index) => {
    if (!/^[\s=+_|-]*$/.test(line)) grid.addRow(split(line), index + 1);
  });
  return grid;
}

/** Counting fields is safe only if every line of numbers has as many. Otherwise their positions must tell. */
function chooseSplitter(lines: readonly string[]): Splitter {
  const dataLines = lines.filter(isDataLine);
  const phrases = commonWidth(dataLines, byWideGaps);
  const mergesNumbers = (line: string): boolean =>
    byWideGaps(line).some((field) => /\d [-+\d.]/.test(field) && !parsePeriod(field));
  if (phrases && phrases > 1 && !dataLines.some(mergesNumbers)) return fitting(phrases, byWideGaps, byWords);
  const words = commonWidth(dataLines, byWords);
  if (words) return fitting(words, byWords, byWideGaps);
  const columns = occupiedSpans(dataLines);
  const isAligned = dataLines.every(
    (line) => byPosition(line, columns).filter((field) => isRun(field)).length === 0,
  );
  return isAligned ? (line) => byPosition(line, columns) : byWords;
}

function isRun(field: string): boolean {
  const words = field.split(' ');
  return words.length > 1 && isNumber(words[words.length - 1]) && words.some((word) => /\d[.,]\d/.test(word));
}

function isDataLine(line: string): boolean {
  const words = byWords(line);
  const readable = words.filter((word) => isNumber(word) || isMissingMarker(word) || parsePeriod(word));
  const last = words.at(-1) ?? '';
  return (
    words.length > 0 &&
    2 * readable.length >= words.length &&
    readable.at(-1) === last &&
    !/:$/.test(words[0])
  );
}

/** The first line may be a header of numbers, with no name over its first column. */
function commonWidth(lines: readonly string[], split: Splitter): number | undefined {
  const widths = new Set(lines.slice(lines.length > 1 ? 1 : 0).map((line) => split(line).length));
  return widths.size === 1 ? [...widths][0] : undefined;
}

/** A header may need the other rule to come to the width of the data. */
function fitting(width: number, usual: Splitter, other: Splitter): Splitter {
  return (line) => {
    const fields = usual(line);
    if (fields.length === width) return fields;
    const others = other(line);
    return Math.abs(others.length - width) < Math.abs(fields.length - width) ? others : fields;
  };
}

function occupiedSpans(lines: readonly string[]): Span[] {
  const used = new Uint8Array(lines.reduce((longest, line) => Math.max(longest, line.length), 0) + 1);
  for (const line of lines) {
    for (const { index, 0: word } of line.matchAll(WORD)) used.fill(1, index, index + word.length);
  }
  const spans: Span[] = [];
  for (let start = used.indexOf(1); start >= 0; start = used.indexOf(1, spans[spans.length - 1][1])) {
    spans.push([start, used.indexOf(0, start)]);
  }
  return spans;
}

/** Gives each word to the column that it overlaps most, or else lies nearest to. */
function byPosition(line: string, columns: readonly Span[]): string[] {
  const fields = columns.map(() => '');
  let column = 0;
  for (const { index, 0: word } of line.matchAll(WORD)) {
    const overlap = ([start, end]: Span): number =>
      Math.min(end, index + word.length) - Math.max(start, index);
    while (column + 1 < columns.length && overlap(columns[column + 1]) >= overlap(columns[column])) column++;
    fields[column] = `${fields[column] ?? ''} ${unquote(word)}`.trim();
  }
  return fields;
}
