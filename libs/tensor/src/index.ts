export * from './cholesky';
export * from './copy-out';
export * from './decompositions';
export { Xoshiro } from './generator';
export { Matrix } from './matrix';
export * from './products';
export * from './vectors';
export { onHeap, vector, workspace } from './workspace';
