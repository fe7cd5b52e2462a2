export interface TimingOptions {
  /** Default 15. */
  readonly runs?: number;
  /** Each run repeats the work until it has taken this many milliseconds. Default 200. */
  readonly runMs?: number;
}

export function cpuMs(): number {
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

/**
 * The processor time of one call in the quickest of several runs, since a shared machine can only add to it.
 * The peers' `quickest_ms` does the same.
 */
export function quickestMs(work: () => unknown, { runs = 15, runMs = 200 }: TimingOptions = {}): number {
  timeRun(work, runMs);
  return Math.min(...Array.from({ length: runs }, () => timeRun(work, runMs)));
}
