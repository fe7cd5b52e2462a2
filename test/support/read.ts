import { InputError, seriesCsv, type ReadOptions } from '@gosset/data';
import { readSeries } from '@gosset/data/read';

/** A file's content. In text, `|` stands for a line end. */
export type Sample = string | Uint8Array;

export function bytesOf(sample: Sample): Uint8Array {
  return typeof sample === 'string' ? Buffer.from(sample.replaceAll('|', '\n')) : sample;
}

/** What `gosset data read` would print, on one line. */
export async function readAsText(sample: Sample, options: ReadOptions = {}): Promise<string> {
  const { series } = await readSeries(bytesOf(sample), options);
  return [...seriesCsv(series)].map((line) => line.trimEnd()).join('|');
}

/** The message with which a file is refused. */
export async function refusal(sample: Sample, options: ReadOptions = {}): Promise<string> {
  try {
    return `It was read, as ${await readAsText(sample, options)}`;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
