import { Matrix } from './matrix';
import { addressOf, ON_HEAP, workspace } from './workspace';

function copyEntries<T extends object>(value: T, entries: [string, unknown][]): T {
  const copies = entries.map(([key, entry]) => [key, copyOut(entry)] as const);
  if (copies.every(([, copy], index) => Object.is(copy, entries[index][1]))) return value;
  return Object.setPrototypeOf(Object.fromEntries(copies), Object.getPrototypeOf(value)) as T;
}

function copyObject(value: object): unknown {
  if (value instanceof Matrix) {
    return value.address === ON_HEAP ? value : Matrix.wrap(value.data.slice(), value.rows, value.columns);
  }
  if (ArrayBuffer.isView(value))
    return addressOf(value) === ON_HEAP ? value : (value as Float64Array).slice();
  if (Array.isArray(value))
    return value.some((item) => typeof item === 'object') ? value.map(copyOut) : value;
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copyOut(item)]));
  return copyEntries(value, Object.entries(value));
}

/**
 * Gives `value` with every array and matrix that lives in a workspace copied to the heap, through any depth of
 * lists, maps and objects. What is on the heap already is shared. Call it before the workspace ends.
 */
export function copyOut<T>(value: T): T {
  return typeof value === 'object' && value !== null ? (copyObject(value) as T) : value;
}

/** Runs `work` in a workspace of its own and returns a result that is safe to keep. */
export function inWorkspace<T>(work: () => T): T {
  return workspace(() => copyOut(work()));
}
