import { unique } from '../collections';
import { factorChart } from './factor-chart';
import { heatMap } from './heat-map';
import { nestedLoop } from './nested-loop';
import { rankingId } from './quantities';
import { spreadCharts } from './spread';
import { axisFactors, type Study, type StudyChart } from './study';
import { zipPlot } from './zip-plot';

const MAX_QUANTITIES = 4;

/** The charts that a report shows unasked: each headline quantity once, and the first from several sides. */
export function defaultCharts(study: Study): StudyChart[] {
  const varying = study.quantities.filter(
    (quantity) =>
      axisFactors(study, quantity).length && unique(quantity.readings.map(({ value }) => value)).length > 1,
  );
  const headlines = varying.filter(({ headline }) => headline);
  const quantities = (headlines.length ? headlines : varying.slice(0, 2)).slice(0, MAX_QUANTITIES);
  const charts = quantities.flatMap((quantity) => {
    const [factor] = axisFactors(study, quantity);
    const repeatsRanking =
      quantity.id === rankingId(study.analysis) &&
      factor.column === 'method' &&
      study.factors.every(({ ofMethod }) => ofMethod);
    return repeatsRanking ? [] : factorChart(study, quantity, factor);
  });

  const [lead] = quantities;
  if (lead) {
    const [first, ...others] = axisFactors(study, lead);
    const graded = others.filter(({ numeric, levels }) => numeric && levels.length > 2);
    charts.push(...graded.slice(0, 2).map((factor) => factorChart(study, lead, factor)));
    const crossable = [...graded, ...others.filter(({ levels }) => levels.length > 3)];
    const crossed = crossable.find(({ column }) =>
      lead.readings.some(({ keys }) => column in keys && first.column in keys),
    );
    // Methods against their own parameters would leave most of a heat map empty.
    if (crossed && !(first.column === 'method' && crossed.ofMethod))
      charts.push(heatMap(study, lead, [first, crossed]));
    const scenarios = unique(lead.readings.map(({ group }) => group)).length;
    if (study.factors.filter(({ ofMethod }) => !ofMethod).length > 1 && scenarios >= 8)
      charts.push(nestedLoop(study, lead));
  }
  return [
    ...(lead ? charts : spreadCharts(study)),
    ...estimandsOf(study)
      .slice(0, 2)
      .map((estimand) => zipPlot(study, estimand)),
  ];
}

/** The estimands with enough intervals for a zip plot. */
export function estimandsOf({ analysis }: Study): string[] {
  return unique(
    analysis.intervalSamples
      .filter(({ intervals }) => intervals.length >= 10)
      .map(({ estimand }) => estimand),
  );
}
