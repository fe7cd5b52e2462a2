import type { Analysis, Keys } from '@gosset/experiment';

export function crossKeys(grid: Record<string, readonly Keys[string][]>): Keys[] {
  return Object.entries(grid).reduce<Keys[]>(
    (rows, [column, levels]) => rows.flatMap((row) => levels.map((level) => ({ ...row, [column]: level }))),
    [{}],
  );
}

/** The analysis of a made-up study in which each metric is a known function of the keys. The first one ranks. */
export function madeUpAnalysis(
  scenarios: readonly Keys[],
  candidates: readonly Keys[],
  metrics: Record<string, (keys: any) => number>,
): Analysis {
  const cells = scenarios
    .flatMap((scenario, group) =>
      candidates.map((candidate) => ({ group, keys: { ...scenario, ...candidate } })),
    )
    .map((cell, index) => ({ ...cell, cell: index }));
  const [[ranking, score]] = Object.entries(metrics);
  const summary = cells.flatMap((cell) =>
    Object.entries(metrics).map(([metric, valueOf]) => {
      const mean = valueOf(cell.keys);
      return {
        ...cell,
        metric,
        n: 100,
        failed: 0,
        mean,
        mcse: mean / 50,
        median: mean,
        q025: mean,
        q975: mean,
      };
    }),
  );
  const rows = cells.map((cell) => {
    const value = score(cell.keys);
    const rivals = candidates.map((candidate) => score({ ...scenarios[cell.group], ...candidate }));
    const difference = value - Math.min(...rivals);
    const rank = 1 + rivals.filter((rival) => rival < value).length;
    return { ...cell, rank, value, difference, differenceSe: difference / 4, winShare: Number(rank === 1) };
  });
  return {
    spec: {
      name: 'made-up',
      seed: 1,
      replications: 100,
      data: { generator: 'none' },
      methods: [{ model: 'none' }],
    },
    keyColumns: [...new Set(cells.flatMap(({ keys }) => Object.keys(keys)))],
    metrics: Object.keys(metrics).map((name, place) => ({
      name,
      description: `The ${name}.`,
      better: 'lower',
      headline: place < 2,
    })),
    finding: 'The first method leads.',
    counts: { cells: cells.length, replications: 100 * cells.length, failed: 0 },
    summary,
    comparison: { metric: ranking, better: 'lower', rows },
    notes: [],
    warnings: [],
    failures: [],
    performance: [],
    intervalSamples: [],
    exhibits: [],
    alarms: [],
    tables: [],
    files: [],
  };
}
