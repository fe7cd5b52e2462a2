import { readOptionsSchema, type DataBlock, type ReadOptions, type Series } from '@gosset/data';
import { canonical } from '../spec/plain-data';
import { validate } from '../spec/validate';

/** Finds the content that a block names. `hash` changes whenever the content does. */
export type DataSource = (
  block: DataBlock,
) => Promise<{ readonly hash: string; read(): Promise<Uint8Array> }>;

export interface LoadedData {
  readonly hash: string;
  readonly series: Series;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const mostCached = 8;

export function readOptionsOf(block: DataBlock): ReadOptions {
  return Object.fromEntries(Object.entries(block).filter(([key]) => key in readOptionsSchema.shape));
}

/** Reads files into series, and keeps the last few. */
export class DataLoader {
  private readonly cache = new Map<string, LoadedData>();

  constructor(private readonly source: DataSource) {}

  async load(block: DataBlock): Promise<LoadedData> {
    const content = await this.source(block);
    const options = validate(readOptionsSchema, readOptionsOf(block));
    const key = canonical([content.hash, options]);
    let loaded = this.cache.get(key);
    if (!loaded) {
      // A simulation never reads a file, so its threads start without the readers.
      const { readSeries } = await import('@gosset/data/read');
      loaded = { ...(await readSeries(await content.read(), options)), hash: content.hash };
    }
    this.cache.delete(key);
    this.cache.set(key, loaded);
    if (this.cache.size > mostCached) this.cache.delete([...this.cache.keys()][0]);
    return loaded;
  }
}
