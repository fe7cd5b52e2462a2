import type { Chart } from './chart';

/** A flag is written as 0 or 1. NaN, null and undefined are missing. */
export type Value = string | number | boolean | null | undefined;
export type Row = Readonly<Record<string, Value>>;

export interface Warning {
  /** Warnings of one code are counted together over a study's replications. */
  readonly code: string;
  /** What is doubtful, and what to change. */
  readonly message: string;
  /** The metrics that it makes unreliable. */
  readonly metrics?: readonly string[];
}

/** An estimate of the number that the generator's truth holds under the same name. */
export interface Estimate {
  readonly value: number;
  readonly standardError?: number;
  /** The ends of a 95% interval. */
  readonly lower?: number;
  readonly upper?: number;
  /** Whether the model's test rejected. By default, whether the interval leaves out 0. */
  readonly rejected?: boolean;
}

export interface Alarm {
  readonly period: string;
  readonly message: string;
}

/** The part of a result that is kept only when `input.detailed` is true. */
export interface Details {
  /** The result in one sentence. It opens the report and the terminal's output. */
  readonly finding?: string;
  /** A few rows to show under the finding. */
  readonly highlights?: readonly Row[];
  readonly tables?: Readonly<Record<string, readonly Row[]>>;
  readonly charts?: readonly Chart[];
  /** Large text downloads by file name, such as `draws.csv`, given piece by piece. */
  readonly files?: Readonly<Record<string, Iterable<string>>>;
  /** A schedule sends those that its previous run did not have to the webhook. */
  readonly alarms?: readonly Alarm[];
}

export interface Result extends Details {
  readonly metrics: Readonly<Record<string, number | boolean | undefined>>;
  readonly warnings?: readonly Warning[];
  readonly estimates?: Readonly<Record<string, Estimate>>;
  /** For a metric that is a sum over periods, its terms. They give a comparison on one dataset its errors. */
  readonly terms?: Readonly<Record<string, ArrayLike<number>>>;
}
