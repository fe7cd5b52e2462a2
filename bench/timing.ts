import { median } from '@gosset/stats';

export interface TimingOptions {
  /** Default 5. */
  readonly runs?: number;
  /** Each run repeats the work until it has taken this many milliseconds. Default 200. */
  readonly runMs?: number;
}

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function timeRun(work: () => unknown, runMs: number): number {
  const start = cpuMs();
  for (let calls = 0, batch = 1; ; batch = Math.ceil(calls / 4)) {
    for (let i = 0; i < batch; i++) work();
    calls += batch;
    const spent = cpuMs() - start;
    if (spent >= runMs) return spent / calls;
  }
}

/** The median processor time of one call, after a run to warm up. The peers' `median_ms` does the same. */
export function medianMs(work: () => unknown, { runs = 5, runMs = 200 }: TimingOptions = {}): number {
  timeRun(work, runMs);
  return median(Array.from({ length: runs }, () => timeRun(work, runMs)));
}
