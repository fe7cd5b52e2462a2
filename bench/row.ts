export interface Measurement {
  /** Milliseconds for one unit of the work. For a sampler, that may be one effective draw. */
  readonly ours: number;
  /** The peer's milliseconds for the same unit, or undefined when it is not installed. */
  readonly peer: number | undefined;
  /** What else a reader needs: the evidence of equal accuracy, or that the data were simulated. */
  readonly note?: string;
}

/** A file of bench/rows exports these as `rows`. */
export interface BenchRow {
  /** What the command line's filter matches. */
  readonly name: string;
  readonly work: string;
  readonly peer: string;
  /** The least ratio of the peer's time to ours. */
  readonly target: number;
  /** The two sides take this many turns, and each keeps its quickest. Default 1. */
  readonly rounds?: number;
  /** `data` holds the paths given as `--data name=path`. Without its path, a row simulates data of that size. */
  measure(data: Readonly<Record<string, string | undefined>>): Measurement | Promise<Measurement>;
}
