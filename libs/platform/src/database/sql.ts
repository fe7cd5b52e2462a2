/** A connection pool or a transaction. */
export interface Sql {
  query<Row = unknown>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

/** Whether trying again later may succeed: the server is away, full or busy, rather than the query wrong. */
export function isOutage(error: unknown): boolean {
  const { code, message = '' } = (error ?? {}) as { code?: unknown; message?: string };
  if (typeof code === 'string')
    return /^(08|25P03|40|53|57|58|E(CONN|PIPE|TIMEDOUT|HOST|NET|NOTFOUND|AI_))/.test(code);
  return /connection (terminated|error)|not queryable|already released|timeout exceeded/i.test(message);
}

const SLICE_BYTES = 4 * 1024 ** 2;

/**
 * A large `bytea`, a slice at a time, since the driver receives it as text of twice its size.
 * `from` is the query from FROM on, and names one row.
 */
export async function* readSlices(
  sql: Sql,
  column: string,
  from: string,
  values: unknown[],
): AsyncIterable<Buffer> {
  for (let start = 1; ; start += SLICE_BYTES) {
    const [row] = await sql.query<{ slice: Buffer }>(
      `SELECT substring(${column} FROM ${start} FOR ${SLICE_BYTES}) AS slice ${from}`,
      values,
    );
    if (!row) throw new GoneError('The stored value was deleted while it was being read');
    yield row.slice;
    if (row.slice.length < SLICE_BYTES) return;
  }
}

/** Fills an array of the value's size, which spares the copies that joining the slices would make. */
export async function gatherSlices(
  slices: AsyncIterable<Uint8Array>,
  whole: Uint8Array,
): Promise<Uint8Array> {
  let filled = 0;
  for await (const slice of slices) {
    whole.set(slice, filled);
    filled += slice.length;
  }
  return whole;
}

export class GoneError extends Error {
  override readonly name = 'GoneError';
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
