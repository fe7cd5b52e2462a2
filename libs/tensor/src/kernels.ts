import { KERNELS_BASE64 } from './kernels.generated';

type Address = number;
type Flag = 0 | 1;

/** The exports of libs/tensor/assembly, where each is described. They check nothing. */
// prettier-ignore
export interface Kernels {
  multiply(m: number, n: number, k: number, alpha: number, beta: number, a: Address, b: Address, c: Address, transposeB: Flag, lower: Flag): void;
  multiplySlices(count: number, m: number, n: number, k: number, alpha: number, beta: number, a: Address, b: Address, c: Address): void;
  multiplyLowerLeft(n: number, m: number, lower: Address, b: Address): void;
  multiplyLowerSlices(count: number, m: number, n: number, lower: Address, b: Address): void;
  streamVector(m: number, n: number, alpha: number, beta: number, a: Address, x: Address, y: Address): void;
  crossProduct(m: number, n: number, k: number, alpha: number, beta: number, a: Address, b: Address, c: Address, lower: Flag): void;
  crossProductOfSlices(count: number, m: number, n: number, k: number, alpha: number, beta: number, a: Address, b: Address, c: Address, lower: Flag): void;
  crossVector(m: number, k: number, alpha: number, beta: number, a: Address, x: Address, y: Address): void;
  cholesky(n: number, a: Address): Flag;
  invertCholesky(n: number, lower: Address, upper: Address, out: Address): void;
  solveLeft(n: number, m: number, lower: Address, b: Address, transposed: Flag, spare: Address): void;
  solveRight(m: number, n: number, lower: Address, b: Address, transposed: Flag): void;
  solveSlices(count: number, m: number, n: number, lower: Address, b: Address): void;
  transpose(m: number, n: number, a: Address, b: Address): void;
  copyLowerBlock(m: number, n: number, alpha: number, a: Address, b: Address): void;
  scaleColumns(m: number, n: number, a: Address, factors: Address, b: Address): void;
  mirrorLower(n: number, a: Address): void;
  dot(n: number, x: Address, y: Address): number;
  laggedProducts(n: number, first: number, count: number, x: Address, out: Address): void;
  axpy(n: number, alpha: number, x: Address, y: Address): void;
  scale(n: number, alpha: number, x: Address): void;
  addOuter(m: number, n: number, alpha: number, x: Address, y: Address, a: Address): void;
  addCellProducts(count: number, m: number, n: number, alphas: Address, x: Address, out: Address): void;
  subsetBlock(count: number, places: Address, m: number, n: number, a: Address, b: Address, out: Address): void;
  subsetProduct(count: number, places: Address, m: number, n: number, x: Address, b: Address, out: Address): void;
  addSubsetTrace(count: number, places: Address, side: Flag, size: number, other: number, alpha: number, c: Address, w: Address, out: Address): void;
  kalmanFilter(series: number, states: number, periods: number, ...arrays: Address[]): Flag;
  kalmanSmoother(periods: number, ...arrays: Address[]): void;
  multiplyEntries(n: number, x: Address, y: Address, out: Address): void;
  weightRows(m: number, n: number, a: Address, x: Address, out: Address): void;
  addRowSquares(m: number, n: number, alpha: number, a: Address, out: Address): void;
  rowOuterProducts(m: number, n: number, a: Address, out: Address): void;
  solveRows(m: number, n: number, ridge: number, packed: Address, b: Address, pivots: Address, spare: Address): void;
  summarizeRows(m: number, n: number, low: number, high: number, a: Address, out: Address, spare: Address): void;
  loadState(from: Address): void;
  saveState(to: Address): void;
  uniform(): number;
  normal(): number;
  exponential(): number;
  gamma(shape: number): number;
  integer(below: number): number;
  fillNormal(n: number, to: Address): void;
  fillUniform(n: number, to: Address): void;
}

/** Just under 2 GiB, so that every address is a small integer. Pages cost nothing until they are touched. */
const MAX_PAGES = 32_767;
const MIN_PAGES = 1_000;

/** The memory never grows, because growing would detach every view of it. */
function reserveMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (pages < 2 * MIN_PAGES) throw error;
    return reserveMemory(pages >> 1);
  }
}

export function instantiateKernels(): { kernels: Kernels; buffer: ArrayBuffer } {
  const text = atob(KERNELS_BASE64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  const memory = reserveMemory(MAX_PAGES);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } });
  return { kernels: exports as unknown as Kernels, buffer: memory.buffer };
}
