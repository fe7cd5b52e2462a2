import { randomUUID } from 'node:crypto';
import { appendFile, mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@gosset/data';
import { type ChunkResult, type Range, subtract } from '@gosset/platform/launch';
import { sum } from '@gosset/stats';
import { encodeRecord, ifAbsent, readRecords, replaceFile, type Slice } from './record-file';
import type { ChainAddress } from './shares';
import { differenceOf, type Identity, type Study } from './study';

/** Consecutive replications of one cell. `Bytes` is their content, or where it lies. */
export interface SavedBatch<Bytes = Uint8Array> {
  readonly cell: number;
  readonly first: number;
  readonly last: number;
  readonly failed: readonly number[];
  readonly seconds: number;
  /** Whether it holds a failure that came from this machine's limits. */
  readonly isLocalFailure: boolean;
  readonly outcomes: Bytes;
  readonly details: readonly { readonly replication: number; readonly bytes: Bytes }[];
  readonly files: readonly { readonly replication: number; readonly name: string; readonly bytes: Bytes }[];
}

export interface Checkpoint<Bytes = Uint8Array> extends ChainAddress {
  readonly finished: boolean;
  readonly sweep: number;
  readonly sweeps: number;
  readonly error?: string;
  readonly isLocalFailure: boolean;
  /** Since the chain's start. */
  readonly seconds: number;
  readonly checkpoint: Bytes;
}

/** In a label, bytes are named by their place among the record's parts. */
interface Label {
  readonly identity: Identity;
  readonly batch?: SavedBatch<number>;
  readonly chain?: Checkpoint<number>;
}

export function mapBytes<From, To>(batch: SavedBatch<From>, map: (bytes: From) => To): SavedBatch<To> {
  return {
    ...batch,
    outcomes: map(batch.outcomes),
    details: batch.details.map((each) => ({ ...each, bytes: map(each.bytes) })),
    files: batch.files.map((each) => ({ ...each, bytes: map(each.bytes) })),
  };
}

const chainName = ({ cell, replication, chain }: ChainAddress): string =>
  `${cell}-${replication}-${chain}.chain`;

/**
 * The results and checkpoints in a study's folder. A process appends only to a log of its own, so there is no
 * lock, which shared file systems often lack. Work that was done twice has the same numbers, and counts once.
 */
export class SavedWork {
  /** The shards with a record that is cut short or has changed. */
  readonly damaged = new Set<number>();
  readonly started = new Set<number>();
  failedCount = 0;
  private readonly batches = new Map<number, SavedBatch<Slice>[]>();
  private readonly unsorted = new Set<number>();
  private readonly checkpoints = new Map<string, Checkpoint<Slice>>();
  private readonly logName = `${randomUUID()}.results`;
  private logSize = 0;
  private writing = Promise.resolve();

  /** `writer` is the shard that this process saves as. */
  constructor(
    private readonly study: Study,
    private readonly writer: number,
  ) {}

  /** Throws an `InputError` for work of another study. */
  async load(shards: readonly number[]): Promise<this> {
    for (const shard of shards) {
      const names = (await readdir(this.study.layout.shard(shard)).catch(ifAbsent)) ?? [];
      for (const name of names.filter((each) => /\.(results|chain)$/.test(each)).sort()) {
        // A running shard deletes the checkpoints that it has combined.
        await this.loadFile(shard, this.study.layout.shard(shard, name)).catch(ifAbsent);
      }
    }
    return this;
  }

  /** Also reads folders past the study's count of shards, so that a stray one is refused and not ignored. */
  async loadAll(): Promise<this> {
    const names = (await readdir(this.study.layout.work).catch(ifAbsent)) ?? [];
    return this.load(names.filter((name) => /^\d+$/.test(name)).map(Number));
  }

  /** In order of their first replications. They may overlap. */
  batchesOf(cell: number): readonly SavedBatch<Slice>[] {
    const batches = this.batches.get(cell) ?? [];
    if (this.unsorted.delete(cell)) batches.sort((a, b) => a.first - b.first);
    return batches;
  }

  /** The runs of replications from `first` to `last` that are not saved. */
  gaps(cell: number, first: number, last: number): Range[] {
    return subtract(
      [[first, last]],
      this.batchesOf(cell).map((batch) => [batch.first, batch.last]),
    );
  }

  checkpointOf(address: ChainAddress): Checkpoint<Slice> | undefined {
    return this.checkpoints.get(chainName(address));
  }

  /** A result set's id is the index of its cell. */
  save({ batches, segment, notReusable = [] }: ChunkResult): Promise<void> {
    return (this.writing = this.writing.then(async () => {
      for (const { resultSetId, ...batch } of batches) {
        const cell = Number(resultSetId);
        const chains = this.chainsOf(cell, batch.first);
        const seconds = sum([batch, ...chains].map((each) => each.seconds));
        const isLocalFailure =
          notReusable.includes(resultSetId) || chains.some((each) => each.isLocalFailure);
        await this.append({ ...batch, cell, seconds, isLocalFailure });
      }
      if (!segment) return;
      const { resultSetId, ...rest } = segment;
      const checkpoint = { ...rest, cell: Number(resultSetId), isLocalFailure: notReusable.length > 0 };
      const seconds = checkpoint.seconds + (this.checkpointOf(checkpoint)?.seconds ?? 0);
      await this.saveCheckpoint({ ...checkpoint, seconds });
    }));
  }

  /** Leaves those of other shards, which a second merge may need. */
  async deleteCheckpoint(address: ChainAddress): Promise<void> {
    this.checkpoints.delete(chainName(address));
    await rm(this.study.layout.shard(this.writer, chainName(address)), { force: true });
  }

  chainsOf(cell: number, replication: number): Checkpoint<Slice>[] {
    const { chains } = this.study.plan.cells[cell];
    return Array.from(
      { length: chains },
      (_, chain) => this.checkpointOf({ cell, replication, chain }) ?? [],
    ).flat();
  }

  private async saveCheckpoint({ checkpoint, ...rest }: Checkpoint): Promise<void> {
    const path = this.study.layout.shard(this.writer, chainName(rest));
    const record = encodeRecord(this.label({ chain: { ...rest, checkpoint: 0 } }), [checkpoint]);
    await replaceFile(path, record);
    const slice = { path, offset: record.length - checkpoint.length, size: checkpoint.length };
    this.checkpoints.set(chainName(rest), { ...rest, checkpoint: slice });
  }

  private label(content: Omit<Label, 'identity'>): Label {
    return { identity: this.study.identity, ...content };
  }

  private async append(batch: SavedBatch): Promise<void> {
    const folder = this.study.layout.shard(this.writer);
    const path = join(folder, this.logName);
    const parts: Uint8Array[] = [];
    const record = encodeRecord(
      this.label({ batch: mapBytes(batch, (bytes) => parts.push(bytes) - 1) }),
      parts,
    );
    if (this.logSize === 0) await mkdir(folder, { recursive: true });
    await appendFile(path, record);
    this.logSize += record.length;
    let end = parts.reduce((start, part) => start - part.length, this.logSize);
    this.addBatch(
      mapBytes(batch, ({ length }) => ({ path, offset: (end += length) - length, size: length })),
    );
  }

  private async loadFile(shard: number, path: string): Promise<void> {
    const { records, isDamaged } = await readRecords<Label>(path);
    this.started.add(shard);
    if (isDamaged) this.damaged.add(shard);
    for (const { label, parts } of records) {
      const { identity, batch, chain } = label;
      const difference = differenceOf(identity, this.study.identity);
      if (difference) {
        throw new InputError(`shard ${shard} has work that was done with ${difference}; move ${path} away`);
      }
      if (batch) this.addBatch(mapBytes(batch, (part) => parts[part]));
      if (chain) this.checkpoints.set(chainName(chain), { ...chain, checkpoint: parts[0] });
    }
  }

  private addBatch(batch: SavedBatch<Slice>): void {
    this.failedCount += batch.failed.length;
    if (!this.batches.get(batch.cell)?.push(batch)) this.batches.set(batch.cell, [batch]);
    this.unsorted.add(batch.cell);
  }
}
