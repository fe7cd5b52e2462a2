function flatten(value: any): number[] {
  if (typeof value === 'number') return [value];
  if (typeof value.toRows === 'function') return flatten(value.toRows());
  return Array.from(value as ArrayLike<any>).flatMap(flatten);
}

/** Compares numbers, nested lists or matrices (row by row): absolutely below 1, relatively above. */
export function expectClose(actual: any, expected: any, tolerance: number): void {
  const [found, wanted] = [flatten(actual), flatten(expected)];
  expect(found.length).toBe(wanted.length);
  const misses = wanted
    .map((value, index) => ({ index, expected: value, actual: found[index] }))
    .filter(({ expected, actual }) => !Object.is(actual, expected))
    .filter(
      ({ expected, actual }) => !(Math.abs(actual - expected) / Math.max(1, Math.abs(expected)) <= tolerance),
    );
  expect(misses.slice(0, 5)).toEqual([]);
}
