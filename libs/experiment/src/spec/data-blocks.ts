import { joinPath, type DataBlock } from '@gosset/data';
import { isRecord } from './plain-data';
import type { Spec } from './schema';

export interface PlacedBlock {
  /** Such as `data` or `methods[0].params.covariates`. */
  readonly path: string;
  readonly block: DataBlock;
}

type BlockMapper = (block: DataBlock, path: string) => object;

function isDataBlock(value: Record<string, unknown>): boolean {
  return typeof value.file === 'string' || typeof value.dataset === 'string';
}

/** A copy of `value` with each map that names a file or a dataset replaced. */
export function mapBlocksIn<Value>(value: Value, replace: BlockMapper, path = ''): Value {
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      typeof item === 'object' ? mapBlocksIn(item, replace, `${path}[${index}]`) : item,
    ) as Value;
  }
  if (!isRecord(value)) return value;
  if (isDataBlock(value)) return replace(value, path) as Value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, mapBlocksIn(item, replace, joinPath(path, key))]),
  ) as Value;
}

export function blocksIn(value: unknown): PlacedBlock[] {
  const found: PlacedBlock[] = [];
  mapBlocksIn(value, (block, path) => {
    found.push({ path, block });
    return block;
  });
  return found;
}

/** Every file and dataset that a spec names, in its data or in any parameter. */
export function dataBlocks(spec: Spec): PlacedBlock[] {
  return blocksIn(spec);
}

export function mapDataBlocks(spec: Spec, replace: (block: DataBlock, path: string) => DataBlock): Spec {
  return mapBlocksIn(spec, replace);
}

export function sourceOf(block: DataBlock): string {
  return block.file ?? block.dataset ?? '';
}

/** A file goes by its own name, whether it was read in place or uploaded as `name@sha256:…`. */
export function sourceName(block: DataBlock): string {
  return sourceOf(block)
    .replace(/@sha256:.*$/, '')
    .replace(/^.*[\\/]/, '');
}
