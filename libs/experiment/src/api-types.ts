// What the HTTP API returns. Types only, so that the browser app and the CLI can share them with the server.
import type { Problem } from '@gosset/data';
import type { Notice } from './analysis/analysis';
import type { Keys, Plan } from './plan/plan';
import type { Spec } from './spec/schema';

/** `failed` means that no replication succeeded, or that the study could not go on. */
export type ExperimentStatus = 'queued' | 'running' | 'completed' | 'failed' | 'cancelled';

/** A Markov chain that is running now. */
export interface ChainProgress {
  readonly keys: Keys;
  readonly replication: number;
  /** Counted from 1. */
  readonly chain: number;
  readonly sweep: number;
  readonly sweeps: number;
}

/** Counts are of replications, over all cells. */
export interface Progress {
  readonly cells: number;
  /** Grows while cells have yet to meet a precision target. */
  readonly total: number;
  /** Includes the failed and the reused. */
  readonly done: number;
  readonly failed: number;
  /** Taken from earlier experiments instead of being computed. */
  readonly reused: number;
  /** From 0 to 1, counting the sweeps of unfinished chains. */
  readonly fraction: number;
  readonly secondsRemaining: number | null;
}

/** An item of `GET /v1/experiments`. Times are ISO 8601. */
export interface ExperimentSummary {
  readonly id: string;
  readonly name: string | null;
  readonly status: ExperimentStatus;
  /** Why it failed. */
  readonly error: string | null;
  readonly createdAt: string;
  readonly startedAt: string | null;
  readonly finishedAt: string | null;
  readonly progress: Progress;
}

/** The answer to a submission, a cancel or a resume, and the data of each server-sent event. */
export interface ExperimentState extends ExperimentSummary {
  readonly chains: readonly ChainProgress[];
  /** Why nothing is happening, when no worker can take it. */
  readonly waiting: string | null;
}

/** `GET /v1/experiments/{id}` */
export interface Experiment extends ExperimentState {
  /** With its defaults filled in and its datasets pinned to their versions. */
  readonly spec: Spec;
}

/** Newest first. Pass `next` as `?cursor=` for the following page. */
export interface Page<Item> {
  readonly items: readonly Item[];
  readonly next: string | null;
}

/** `POST /v1/specs/check` */
export interface SpecCheck extends Pick<Plan, 'spec' | 'keyColumns' | 'metrics' | 'notes'> {
  readonly cells: number;
  readonly dataCells: number;
  /** Over all cells. The two differ under a precision target. */
  readonly replications: { readonly min: number; readonly max: number };
}

/** `POST /v1/uploads?name=…`, with the file as the body. */
export interface Upload {
  /** What a spec's `dataset` key takes to read this file: `name@sha256:…`. */
  readonly dataset: string;
  readonly hash: string;
  readonly size: number;
}

/** An item of `GET /v1/examples`. */
export interface Example {
  readonly name: string;
  /** The comment that opens the file. */
  readonly description: string;
  /** The spec, as YAML. */
  readonly text: string;
  /** Each `file` that the spec names, and the path on this server that gives its bytes. */
  readonly files: readonly { readonly file: string; readonly url: string }[];
}

/** `manifest.json` */
export interface Manifest {
  readonly id: string;
  readonly status: ExperimentStatus;
  readonly spec: Spec;
  /** The SHA-256 of each dataset that the spec names. */
  readonly dataHashes: Plan['dataHashes'];
  /** `code` holds the hashes of the model code that made the results. */
  readonly versions: { readonly gosset: string; readonly node: string; readonly code: readonly string[] };
  readonly timings: Pick<ExperimentSummary, 'createdAt' | 'startedAt' | 'finishedAt'> & {
    readonly elapsedSeconds: number | null;
    readonly threadSeconds: number;
  };
  readonly counts: Pick<Progress, 'cells' | 'total' | 'done' | 'failed' | 'reused'>;
  readonly notes: readonly string[];
  readonly warnings: readonly Notice[];
  readonly failures: readonly Notice[];
  /** The other files of this experiment, by their paths beside this one. */
  readonly outputs: readonly string[];
}

/** Every error, as RFC 9457 has it. */
export interface ProblemDetails {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  /** For bad input: each fault, with its path in the spec. */
  readonly problems?: readonly Problem[];
}
