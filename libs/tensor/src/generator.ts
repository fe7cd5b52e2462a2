import { addressOf, beginCall, memoryWords, reserve, stage, unstage } from './workspace';
import type { Kernels } from './kernels';

const STATE_WORDS = 8;

let kernels: Kernels;
let words: Uint32Array | undefined;
/** The kernels hold one generator's state at a time, and it is swapped only when another one draws. */
let loaded: number[] | undefined;

function saveLoaded(): void {
  if (loaded === undefined || words === undefined) return;
  beginCall();
  const at = reserve(STATE_WORDS / 2);
  kernels.saveState(at);
  for (let i = 0; i < STATE_WORDS; i++) loaded[i] = words[(at >> 2) + i];
}

function load(state: number[]): Kernels {
  saveLoaded();
  words ??= memoryWords();
  kernels = beginCall();
  const at = reserve(STATE_WORDS / 2);
  for (let i = 0; i < STATE_WORDS; i++) words[(at >> 2) + i] = state[i];
  kernels.loadState(at);
  loaded = state;
  return kernels;
}

/** A xoshiro256++ generator that runs in the kernels. Its state is eight 32-bit words, least significant first. */
export class Xoshiro {
  /** Empty until it is first needed, since many streams are handed out and never drawn from. */
  #state: number[] = [];
  readonly #firstState: () => ArrayLike<number>;

  protected constructor(firstState: () => ArrayLike<number>) {
    this.#firstState = firstState;
  }

  #seeded(): number[] {
    if (this.#state.length === 0) this.restore(this.#firstState());
    return this.#state;
  }

  #kernels(): Kernels {
    return loaded === this.#state ? kernels : load(this.#seeded());
  }

  /** Where the stream stands, for `restore`. */
  state(): number[] {
    if (loaded === this.#state) saveLoaded();
    return this.#seeded().slice();
  }

  restore(state: ArrayLike<number>): void {
    const copy: number[] = [];
    for (let i = 0; i < STATE_WORDS; i++) if (state[i] >>> 0 === state[i]) copy.push(state[i]);
    if (state.length !== STATE_WORDS || copy.length !== STATE_WORDS || !copy.some(Boolean)) {
      throw new RangeError('A random state is eight 32-bit words, not all zero');
    }
    this.#state = copy;
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): number {
    return this.#kernels().uniform();
  }

  /** Standard normal. */
  normal(): number {
    return this.#kernels().normal();
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return this.#kernels().exponential();
  }

  /** Gamma with unit rate. Below a shape of about 0.02 a draw can underflow to 0. */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity))
      throw new RangeError(`A gamma shape must be positive, but is ${shape}`);
    return this.#kernels().gamma(shape);
  }

  /** Uniform on 0, 1, …, below − 1. */
  integer(below: number): number {
    if (!Number.isSafeInteger(below) || below < 1)
      throw new RangeError(`Cannot draw an integer below ${below}`);
    return this.#kernels().integer(below);
  }

  /** Fills `out` with the numbers that as many calls of `normal` would give. */
  fillNormal(out: Float64Array): Float64Array {
    return this.#fill(out, this.#kernels().fillNormal);
  }

  /** Fills `out` with the numbers that as many calls of `uniform` would give. */
  fillUniform(out: Float64Array): Float64Array {
    return this.#fill(out, this.#kernels().fillUniform);
  }

  #fill(out: Float64Array, kernel: (count: number, to: number) => void): Float64Array {
    beginCall();
    const address = addressOf(out);
    const at = stage(out, address, false);
    kernel(out.length, at);
    unstage(out, address, at);
    return out;
  }
}
