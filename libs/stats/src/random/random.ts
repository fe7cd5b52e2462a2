import { Xoshiro } from '@gosset/tensor';

export type KeyPart = string | number;

let crypto: typeof import('node:crypto') | undefined;

/** The digest as a string of 32 bytes. Node's module is fetched here so that a browser bundle never asks for it. */
function sha256(text: string): string {
  return (crypto ??= process.getBuiltinModule('node:crypto')).hash('sha256', text, 'binary');
}

function littleEndianWords(bytes: string): number[] {
  const words: number[] = [];
  for (let at = 0; at < bytes.length; at += 4) {
    const low = bytes.charCodeAt(at) | (bytes.charCodeAt(at + 1) << 8);
    const high = bytes.charCodeAt(at + 2) | (bytes.charCodeAt(at + 3) << 8);
    words.push(low + high * 0x10000);
  }
  return words;
}

/**
 * A stream of random numbers, named by a key: its first state is the SHA-256 digest of the key as a JSON list.
 *
 * @example
 * const random = Random.fromKey('my study', 1);
 * const [u, z] = [random.uniform(), random.normal()];
 */
export class Random extends Xoshiro {
  private constructor(private readonly key: readonly KeyPart[]) {
    super(() => littleEndianWords(sha256(JSON.stringify(key))));
  }

  /** Equal keys give equal streams on every machine, and different keys independent ones. */
  static fromKey(...parts: KeyPart[]): Random {
    return new Random(parts);
  }

  /** The stream whose key is this one's followed by `parts`. What has been drawn so far plays no part. */
  split(...parts: KeyPart[]): Random {
    if (parts.length === 0) throw new RangeError('A split needs a name, or it would repeat this stream');
    return new Random([...this.key, ...parts]);
  }
}
