// Matrices are column-major. Pointers and strides are in bytes, and sizes in elements.
// The order of every sum depends on the sizes alone, never on an address.
export { addCellProducts } from './cell-products';
export { addSubsetTrace, subsetBlock, subsetProduct } from './cell-subset';
export { cholesky, invertCholesky, solveLeft, solveRight, solveSlices } from './cholesky';
export { crossProduct, crossProductOfSlices, crossVector } from './cross-product';
export { copyLowerBlock, mirrorLower, transpose } from './layout';
export { multiply, multiplyLowerLeft, multiplyLowerSlices, multiplySlices, streamVector } from './product';
export { exponential, fillNormal, fillUniform, gamma, integer, loadState, normal, saveState, uniform } from './random';
export { addRowSquares, multiplyEntries, rowOuterProducts, solveRows, weightRows } from './rowwise';
export { summarizeRows } from './summary';
export { addOuter, axpy, dot, laggedProducts, scale, scaleColumns } from './vector';
export { kalmanFilter } from './kalman-filter';
export { kalmanSmoother } from './kalman-smoother';
