// What the schedule routes take and return. Types only, as in api-types.ts.
import type { Analysis, Figure } from './analysis/analysis';
import type { Keys } from './plan/plan';
import type { SpecInput } from './spec/schema';

/** `POST /v1/schedules`, as JSON or YAML. */
export interface ScheduleRequest {
  /** By default, the spec's name. */
  readonly name?: string;
  /** A spec, or the text of one. */
  readonly spec: SpecInput | string;
  readonly cron?: string;
  /** Default UTC. */
  readonly timeZone?: string;
  /** Whether each new version of the spec's datasets starts a run. By default, true unless there is a `cron`. */
  readonly onNewData?: boolean;
}

/** An item of `GET /v1/schedules`, and the answer to a creation, a pause or a resume. Times are ISO 8601. */
export interface ScheduleSummary {
  readonly name: string;
  readonly cron: string | null;
  readonly timeZone: string;
  readonly onNewData: boolean;
  /** The stored datasets that its spec names. */
  readonly datasets: readonly string[];
  readonly paused: boolean;
  readonly createdAt: string;
  readonly nextRunAt: string | null;
  /** How often a run was due and nothing had changed, and when last. */
  readonly skipped: number;
  readonly lastSkippedAt: string | null;
  readonly lastRun: RunSummary | null;
}

/** `GET /v1/schedules/{name}` */
export interface Schedule extends ScheduleSummary {
  readonly spec: SpecInput;
}

export type Trigger = 'created' | 'cron' | 'data' | 'manual';

export interface RunSummary {
  /** Counted from 1 within its schedule. */
  readonly number: number;
  readonly trigger: Trigger;
  readonly status: 'running' | 'completed' | 'failed' | 'cancelled';
  /** Null if the spec was refused, or the experiment has been deleted. */
  readonly experimentId: string | null;
  /** The exact data, each as `name@version`. */
  readonly datasets: readonly string[];
  readonly startedAt: string;
  readonly finishedAt: string | null;
  readonly finding: string | null;
  readonly error: string | null;
}

/** A metric of one cell. Where there are windows, it is that of the latest, which `keys` leaves out. */
export interface RunEstimate {
  readonly keys: Keys;
  readonly metric: string;
  readonly headline: boolean;
  readonly mean: Figure;
  readonly mcse: Figure;
  /** `mean` less that of the last completed run before. */
  readonly change: Figure;
}

export type RunAlarm = Analysis['alarms'][number];

/** The first in the comparison of one data cell, at its latest window. */
export interface Leader {
  readonly keys: Keys;
  readonly leader: string;
}

export type RunEvent = { readonly message: string } & (
  | { readonly type: 'alarm'; readonly alarms: readonly RunAlarm[] }
  | { readonly type: 'leader.changed'; readonly changes: readonly (Leader & { readonly previous: string })[] }
  | { readonly type: 'run.failed' }
);

/** An item of `GET /v1/schedules/{name}/history`, newest first. */
export interface ScheduleRun extends RunSummary {
  readonly window: string | null;
  readonly estimates: readonly RunEstimate[];
  readonly leaders: readonly Leader[];
  readonly warnings: readonly string[];
  /** What was news, and how its way to the webhook went. `none` means that no webhook was set. */
  readonly events: readonly (RunEvent & {
    readonly delivery: 'none' | 'pending' | 'delivered' | 'abandoned';
  })[];
}

/** `POST /v1/schedules/{name}/run[?force=true]` */
export interface RunRequested {
  /** `waiting` means that it starts when the run under way has ended. */
  readonly outcome: 'started' | 'skipped' | 'waiting';
  /** The schedule's latest run. */
  readonly run: RunSummary;
}
