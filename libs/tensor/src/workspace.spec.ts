import { copyOut, inWorkspace, Matrix, multiply, onHeap, vector, workspace } from './index';

describe('workspace', () => {
  it('releases what was made inside, also after an error, and keeps what was made before', () => {
    workspace(() => {
      const outer = vector([1, 2, 3]);
      let inner = outer;
      expect(() =>
        workspace(() => {
          inner = vector([4, 5]);
          throw new Error('stop');
        }),
      ).toThrow('stop');
      expect([...outer, ...inner]).toEqual([1, 2, 3, NaN, NaN]);
      const next = vector(2);
      expect([next.byteOffset, ...next]).toEqual([inner.byteOffset, 0, 0]);
    });
  });

  it('leaves alone what onHeap makes', () => {
    expect(workspace(() => onHeap(() => Matrix.identity(2))).trace()).toBe(2);
  });

  it('falls back to the heap for what does not fit', () => {
    expect(workspace(() => vector(2 ** 27).byteOffset)).toBe(0);
  });
});

describe('copyOut', () => {
  it('copies arrays and matrices at any depth', () => {
    const { list, map } = inWorkspace(() => ({
      list: [{ matrix: Matrix.identity(2), name: 'a', nothing: null }],
      map: new Map([['x', vector([1, 2, 3]).subarray(1)]]),
    }));
    expect(list).toEqual([{ matrix: Matrix.identity(2), name: 'a', nothing: null }]);
    expect([...map.get('x')!]).toEqual([2, 3]);
  });

  it('shares what is on the heap', () => {
    const value = { data: new Float64Array(3), missing: NaN, when: new Date(0) };
    expect(workspace(() => copyOut(value))).toBe(value);
  });
});

describe('Matrix', () => {
  it('stores columns one after another, and its views write through', () => {
    const a = Matrix.fromRows([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    a.columnRange(1, 3).column(1)[0] = 9;
    expect([...a.data]).toEqual([1, 4, 2, 5, 9, 6]);
  });

  it('reads null as missing, and refuses lists where it needs more', () => {
    expect(Matrix.fromRows([[1, null as any]]).toRows()).toEqual([[1, NaN]]);
    expect(() => Matrix.fromRows([1, 2] as any)).toThrow('Row 1 is not a list');
    expect(() => Matrix.wrap([1, 2] as any, 2, 1)).toThrow('Float64Array');
    expect(() => multiply([[1]] as any, [[1]] as any)).toThrow('Matrix.fromRows');
  });

  it('refuses ragged rows and impossible shapes', () => {
    expect(() => Matrix.fromRows([[1, 2], [3]])).toThrow('Row 2 has 1 entries');
    expect(() => Matrix.wrap(new Float64Array(5), 2, 3)).toThrow('5 numbers');
    expect(() => Matrix.zeros(-2, -2)).toThrow(RangeError);
    expect(() => Matrix.zeros(2, 2).column(2)).toThrow('outside');
  });
});
