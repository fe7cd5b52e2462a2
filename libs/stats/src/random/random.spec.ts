import { vector, workspace } from '@gosset/tensor';
import { createHash } from 'node:crypto';
import { Random } from './random';

/** xoshiro256++ as its authors define it, in exact integers. */
function* xoshiro(s: bigint[]) {
  const wrap = (x: bigint) => BigInt.asUintN(64, x);
  const rotate = (x: bigint, by: bigint) => wrap(x << by) | (x >> (64n - by));
  for (;;) {
    yield wrap(rotate(wrap(s[0] + s[3]), 23n) + s[0]);
    const shifted = wrap(s[1] << 17n);
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 45n);
  }
}

const draws = (count: number, draw: () => number) => Array.from({ length: count }, draw);

describe('Random', () => {
  it('gives the known first outputs of xoshiro256++ from the state 1, 2, 3, 4', () => {
    const random = Random.fromKey();
    random.restore([1, 0, 2, 0, 3, 0, 4, 0]);
    expect(draws(4, () => random.integer(2 ** 52))).toEqual([
      41943041, 58720359, 3588806011781223, 3591011842654386,
    ]);
  });

  it('starts from the SHA-256 digest of its key', () => {
    const digest = createHash('sha256').update('[7,"é"]').digest();
    const bits = xoshiro([0, 8, 16, 24].map((at) => digest.readBigUInt64LE(at)));
    const random = Random.fromKey(7, 'é');
    expect(draws(100, () => random.uniform())).toEqual(
      draws(100, () => (Number(bits.next().value! >> 12n) + 0.5) / 2 ** 52),
    );
  });

  it('keeps its streams from one release to the next', () => {
    const random = Random.fromKey(1);
    const last = random.fillNormal(new Float64Array(100_000)).at(-1);
    expect([last, random.gamma(2.5), random.gamma(0.3), random.integer(1000)]).toMatchInlineSnapshot(`
     [
       -1.026524944725408,
       2.553812056581442,
       0.00002168286203100089,
       107,
     ]
    `);
  });

  it('splits by key alone, and tells apart keys that read alike', () => {
    const used = Random.fromKey('a');
    used.normal();
    expect(used.split(2).state()).toEqual(Random.fromKey('a', 2).state());
    const firsts = [['ab'], ['a', 'b'], ['a,b'], [1], ['1']].map((key) => Random.fromKey(...key).uniform());
    expect(new Set(firsts).size).toBe(5);
  });

  it('draws the same in bulk, one by one, in a workspace and between the draws of another stream', () => {
    const expected = [...Random.fromKey(1).fillNormal(new Float64Array(501))];
    const [random, other] = [Random.fromKey(1), Random.fromKey(2)];
    expect(draws(501, () => (other.gamma(2), random.normal()))).toEqual(expected);
    expect(workspace(() => [...Random.fromKey(1).fillNormal(vector(501))])).toEqual(expected);
  });

  it('resumes from a saved state', () => {
    const random = Random.fromKey(1);
    random.normal();
    const state = random.state();
    const expected = draws(5, () => random.gamma(3));
    random.restore(state);
    expect(draws(5, () => random.gamma(3))).toEqual(expected);
  });

  it('refuses what would hang it', () => {
    const random = Random.fromKey(1);
    expect(() => random.gamma(NaN)).toThrow('must be positive');
    expect(() => random.integer(0)).toThrow('below 0');
    expect(() => random.restore(new Uint32Array(8))).toThrow('not all zero');
  });
});
