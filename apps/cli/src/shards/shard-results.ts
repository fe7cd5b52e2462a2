import {
  type Cell,
  decode,
  encode,
  type Outcome,
  type Plan,
  type Results,
  type StoredDetails,
} from '@gosset/experiment';
import { readSlice, type Slice } from './record-file';
import type { SavedBatch, SavedWork } from './saved-work';

/** The saved replications of each cell, up to its `wanted` count, once each and in order. */
export class ShardResults implements Results {
  constructor(
    readonly plan: Plan,
    private readonly saved: SavedWork,
    readonly wanted: readonly number[],
  ) {}

  /** The batches, with their ranges cut so that none overlap. `outcomes` may still hold more. */
  batches(cell: number): SavedBatch<Slice>[] {
    let next = 1;
    return this.saved.batchesOf(cell).flatMap((batch) => {
      const [first, last] = [Math.max(next, batch.first), Math.min(this.wanted[cell], batch.last)];
      if (first > last) return [];
      next = last + 1;
      const isKept = (replication: number): boolean => first <= replication && replication <= last;
      return {
        ...batch,
        first,
        last,
        failed: batch.failed.filter(isKept),
        details: batch.details.filter(({ replication }) => isKept(replication)),
        files: batch.files.filter(({ replication }) => isKept(replication)),
      };
    });
  }

  async *outcomes({ index }: Cell): AsyncIterable<readonly Outcome[]> {
    for (const batch of this.batches(index)) yield await outcomesOf(batch);
  }

  async *details({ index }: Cell): AsyncIterable<{ replication: number; details: StoredDetails }> {
    for (const { replication, bytes } of this.batches(index).flatMap(({ details }) => details)) {
      yield { replication, details: decode<StoredDetails>(await readSlice(bytes)) };
    }
  }

  /** One of a model's downloads, gzipped. */
  file(address: { cell: number; replication: number; name: string }): Promise<Buffer> {
    const files = this.batches(address.cell).flatMap((batch) => batch.files);
    const found = files.find(
      ({ replication, name }) => replication === address.replication && name === address.name,
    );
    return readSlice(found!.bytes);
  }

  /** Every batch with its content. */
  async *contents(): AsyncIterable<{ cell: number; batch: SavedBatch }> {
    const withBytes = async <Part extends { bytes: Slice }>(part: Part): Promise<Part & { bytes: Buffer }> =>
      Object.assign({}, part, { bytes: await readSlice(part.bytes) });
    for (const batch of this.plan.cells.flatMap(({ index }) => this.batches(index))) {
      const [details, files]: [SavedBatch['details'][number][], SavedBatch['files'][number][]] = [[], []];
      for (const part of batch.details) details.push(await withBytes(part));
      for (const part of batch.files) files.push(await withBytes(part));
      const outcomes = encode(await outcomesOf(batch));
      yield { cell: batch.cell, batch: { ...batch, outcomes, details, files } };
    }
  }
}

async function outcomesOf({ outcomes, first, last }: SavedBatch<Slice>): Promise<Outcome[]> {
  const all = decode<Outcome[]>(await readSlice(outcomes));
  return all.filter(({ replication }) => first <= replication && replication <= last);
}
