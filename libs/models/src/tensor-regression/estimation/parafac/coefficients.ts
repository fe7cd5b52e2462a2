import {
  axpy,
  hadamard,
  khatriRao,
  Matrix,
  multiply,
  multiplyABt,
  multiplyAtB,
  transpose,
  vector,
  workspace,
} from '@gosset/tensor';
import { type Coefficients, range } from '../../../forecasting';
import { type Design, regressorCount } from '../../data/design';
import { type LowRank, lowRankEntry } from '../../data/truth';
import { addScaledRows, termMatrices } from '../dense-coefficients';
import type { CoefficientForm } from '../regression';
import type { ArtLayout, TensorLayout } from './layout';
import { marginalMatrices } from './shrinkage';

/** Column r is the outer product of the marginals' columns r. */
export function outerColumns(marginals: readonly Matrix[]): Matrix {
  return marginals.reduce((product, marginal) => khatriRao(marginal, product));
}

/** Draws are packed as marginals, and a coefficient matrix is formed only for the posterior mean. */
export function artCoefficients(design: Design, layout: ArtLayout): CoefficientForm<ArtCoefficients> {
  let names: string[] | undefined;
  return {
    size: layout.size,
    name: (index) => (names ??= packedNames(design, layout))[index],
    read: (packed) => new ArtCoefficients(design, layout, packed),
    mean: (_average, stored) => meanCoefficients(design, layout, stored),
  };
}

function readLowRank(design: Design, tensor: TensorLayout, rank: number, packed: Float64Array): LowRank {
  const { responseSizes, inputSizes, regressors, scales, offset } = tensor;
  const marginals = marginalMatrices(packed.subarray(offset), [...responseSizes, ...inputSizes], rank);
  const loadings = outerColumns(marginals.slice(0, responseSizes.length));
  const input = outerColumns(marginals.slice(responseSizes.length));
  const { kind, labels, active } = design.terms[tensor.term];
  if (kind === 'lag' && active.length === labels.length) return { loadings, inputs: input };
  const inputs = Matrix.zeros(labels.length, rank);
  for (let r = 0; r < rank; r++) {
    for (let i = 0; i < regressors.length; i++)
      if (regressors[i] >= 0) inputs.set(regressors[i], r, scales[i] * input.get(i, r));
  }
  return { loadings, inputs };
}

/** A product finds an entry about this many times as fast as a sum of its own does. */
const MAX_WASTE = 16;

export class ArtCoefficients implements Coefficients {
  /** By term. The intercept, which is the last term, has none. */
  readonly tensors: readonly LowRank[];
  /** By term, for those that have them. */
  private readonly masked: readonly (Matrix | undefined)[];
  private readonly ownLags: (Float64Array | undefined)[] = [];
  private readonly intercept: Matrix;

  constructor(design: Design, layout: ArtLayout, packed: Float64Array) {
    const cells = design.cells.length;
    const part = (start: number, end: number): Matrix =>
      Matrix.wrap(packed.subarray(start, end), cells, (end - start) / cells);
    this.tensors = layout.tensors.map((tensor) => readLowRank(design, tensor, layout.rank, packed));
    this.masked = layout.tensors.map(
      ({ mask }, term) =>
        mask && hadamard(multiplyABt(this.tensors[term].loadings, this.tensors[term].inputs), mask),
    );
    const ownLags = part(layout.ownLagOffset, layout.interceptOffset);
    layout.ownLagTerms.forEach((term, column) => (this.ownLags[term] = ownLags.column(column)));
    this.intercept = part(layout.interceptOffset, layout.size);
  }

  entry(term: number, response: number, regressor: number): number {
    if (term === this.tensors.length) return this.intercept.data[response];
    const own = response === regressor ? (this.ownLags[term]?.[response] ?? 0) : 0;
    return (
      own +
      (this.masked[term]?.get(response, regressor) ?? lowRankEntry(this.tensors[term], response, regressor))
    );
  }

  entries(term: number, responses: Int32Array, regressors: Int32Array, out: Float64Array): void {
    const { loadings, inputs } = this.tensors[term];
    const own = this.ownLags[term];
    let [first, last] = [loadings.rows, 0];
    for (let i = 0; i < responses.length; i++) {
      if (responses[i] < first) first = responses[i];
      if (responses[i] > last) last = responses[i];
    }
    if (this.masked[term] || out.length === 0 || (last + 1 - first) * inputs.rows > MAX_WASTE * out.length)
      return void responses.forEach((response, i) => (out[i] = this.entry(term, response, regressors[i])));
    workspace(() => {
      const { data, rows } = multiply(inputs, transpose(loadings).columnRange(first, last + 1));
      for (let i = 0; i < out.length; i++) {
        const entry = data[(responses[i] - first) * rows + regressors[i]];
        out[i] = own && responses[i] === regressors[i] ? own[responses[i]] + entry : entry;
      }
    });
  }

  addEffect(term: number, regressors: Matrix, out: Matrix, weight: number): void {
    if (term === this.tensors.length) return void multiply(this.intercept, regressors, out, weight, 1);
    const { loadings, inputs } = this.tensors[term];
    const [masked, own] = [this.masked[term], this.ownLags[term]];
    if (masked) multiply(masked, regressors, out, weight, 1);
    else workspace(() => multiply(loadings, multiplyAtB(inputs, regressors), out, weight, 1));
    if (own) addScaledRows(own, regressors, out, weight);
  }
}

/** The components of this many draws go through one matrix product. */
const BATCH = 64;

function meanCoefficients(design: Design, layout: ArtLayout, stored: readonly Float64Array[]): Float64Array {
  const cells = design.cells.length;
  const mean = vector(cells * regressorCount(design));
  const matrices = termMatrices(design, mean);
  for (const tensor of layout.tensors) {
    for (let start = 0; start < stored.length; start += BATCH) {
      workspace(() => {
        const batch = stored
          .slice(start, start + BATCH)
          .map((each) => readLowRank(design, tensor, layout.rank, each));
        const [loadings, inputs] = [batch.map((each) => each.loadings), batch.map((each) => each.inputs)];
        multiplyABt(sideBySide(loadings), sideBySide(inputs), matrices[tensor.term], 1 / stored.length, 1);
      });
    }
    if (tensor.mask) hadamard(matrices[tensor.term], tensor.mask, matrices[tensor.term]);
  }
  const linear = vector(layout.size - layout.ownLagOffset);
  for (const each of stored) axpy(1 / stored.length, each.subarray(layout.ownLagOffset, layout.size), linear);
  layout.ownLagTerms.forEach((term, index) => matrices[term].addToDiagonal(linear.subarray(index * cells)));
  matrices[layout.tensors.length]?.data.set(linear.subarray(layout.ownLagTerms.length * cells));
  return mean;
}

function sideBySide(matrices: readonly Matrix[]): Matrix {
  const joined = Matrix.zeros(matrices[0].rows, matrices[0].columns * matrices.length);
  matrices.forEach(({ data }, index) => joined.data.set(data, index * data.length));
  return joined;
}

function packedNames(design: Design, layout: ArtLayout): string[] {
  const marginals = layout.tensors.flatMap(({ term, inputSizes, regressors }) => {
    const { name, labels } = design.terms[term];
    const inputs = inputSizes.map((size, mode) =>
      inputSizes.length === 1
        ? { name: 'input', labels: regressors.map((regressor) => labels[regressor]) }
        : { name: `input${mode + 1}`, labels: range(size).map((level) => String(level + 1)) },
    );
    const responses = design.layout.modes.map(({ labels }, mode) => ({
      name: `response${mode + 1}`,
      labels,
    }));
    return [...responses, ...inputs].flatMap((mode) =>
      range(layout.rank).flatMap((r) =>
        mode.labels.map((label) => `${name}.${mode.name}[${label},${r + 1}]`),
      ),
    );
  });
  const perCell = (name: string): string[] => design.cells.map((cell) => `${name}[${cell}]`);

  return [
    ...marginals,
    ...layout.ownLagTerms.flatMap((lag) => perCell(`lag${lag + 1}.own`)),
    ...perCell('centred.intercept'),
  ];
}
