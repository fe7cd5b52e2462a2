/** The milliseconds on the wall clock, since this work is spread over processes. */
export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeated<Figure>(times: number, work: () => Promise<Figure>): Promise<Figure[]> {
  const figures: Figure[] = [];
  while (figures.length < times) figures.push(await work());
  return figures;
}
