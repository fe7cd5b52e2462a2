/** Reached after about 30 s of work. Experiments beyond that take turns as equals. */
export const LOWEST_PRIORITY = 6;

/** 1 is the most urgent. The less an experiment has had, the sooner it runs, so a small one overtakes a huge one. */
export function priorityAfter(threadSeconds: number): number {
  return Math.min(LOWEST_PRIORITY, 1 + Math.floor(Math.log2(1 + threadSeconds)));
}
