export * from './cell-products';
export * from './cell-subset';
export * from './cholesky';
export * from './copy-out';
export * from './decompositions';
export { Xoshiro } from './generator';
export { Matrix } from './matrix';
export { pow } from './pow';
export * from './products';
export * from './row-summaries';
export * from './rowwise';
export * from './vectors';
export { onHeap, vector, workspace } from './workspace';
export * from './kalman';
export * from './lyapunov';
export * from './algebra';
export {
  cellCount,
  modeCrossProduct,
  modeGram,
  modeProduct,
  modeProductLower,
  modeSolve,
  type Shape,
} from './modes';
export * from './structured';
