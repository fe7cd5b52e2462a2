export {
  cholesky, contractedProduct, fold, hadamard, khatriRao, kronecker, Matrix, modeProduct, multiply, outerProduct, parafac, transpose, tucker, unfold,
} from '@gosset/tensor';
export {
  convergence, type Convergence, type Criterion, dic, dic3, drawGig, drawInverseWishart, drawTensorNormal, geweke, type GewekeDiagnostic, type LeaveOneOut, psisLoo,
  rafteryLewis, type RafteryLewisOptions, Random, type RunLength, tensorNormalLogDensity, waic,
} from '@gosset/stats';
