import {
  axisFactors,
  estimandsOf,
  factorChart,
  Figure,
  heatMap,
  nestedLoop,
  zipPlot,
  type Factor,
  type Held,
  type Quantity,
  type Study,
  type StudyChart,
} from '@gosset/report';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Select } from '../ui/field';

const kindNames = { factor: 'By one factor', heat: 'Heat map', loop: 'Nested loop', zip: 'Zip plot' };
type Kind = keyof typeof kindNames;
type Choices = Partial<Record<'kind' | 'metric' | 'across' | 'down' | 'estimand', string>>;

/** What is drawn: each of the user's choices where the study allows it, and a default where not. */
interface View {
  readonly kinds: readonly Kind[];
  readonly kind: Kind;
  readonly quantities: readonly Quantity[];
  readonly quantity: Quantity;
  readonly factors: readonly Factor[];
  readonly across: Factor;
  readonly downs: readonly Factor[];
  readonly down: Factor;
  readonly estimands: readonly string[];
  readonly estimand: string;
}

export function canExplore(study: Study): boolean {
  return viewOf(study, {}).kinds.length > 0;
}

/** Any metric against any factor, in any of the study charts. */
export function Explorer({ study }: { study: Study }): VNode {
  const [choices, setChoices] = useState<Choices>({});
  const [held, setHeld] = useState<Held>({});
  const view = viewOf(study, choices);
  const { kind } = view;
  const chart = chartOf(study, view, held);
  const choose = (key: keyof Choices) => (value: string) => setChoices({ ...choices, [key]: value });
  const factorOptions = (factors: readonly Factor[]): [string, string][] =>
    factors.map(({ column, name }) => [column, name]);
  return (
    <div class="stack">
      <div class="choosers">
        <Select
          label="Chart"
          value={kind}
          options={view.kinds.map((each) => [each, kindNames[each]])}
          onChange={choose('kind')}
        />
        {kind === 'zip' ? (
          <Select
            label="Estimand"
            value={view.estimand}
            options={view.estimands}
            onChange={choose('estimand')}
          />
        ) : (
          <Select
            label="Metric"
            value={view.quantity.id}
            options={view.quantities.map(({ id, label }) => [id, label])}
            onChange={choose('metric')}
          />
        )}
        {(kind === 'factor' || kind === 'heat') && (
          <Select
            label="Factor"
            value={view.across.column}
            options={factorOptions(view.factors)}
            onChange={choose('across')}
          />
        )}
        {kind === 'heat' && (
          <Select
            label="Second factor"
            value={view.down.column}
            options={factorOptions(view.downs)}
            onChange={choose('down')}
          />
        )}
        {chart.held
          .filter(({ levels }) => levels.length > 1)
          .map(({ factor: { column, name }, level, levels }) => (
            <Select
              key={column}
              label={`Hold ${name} at`}
              value={String(level)}
              options={levels.map(String)}
              onChange={(text) =>
                setHeld({ ...held, [column]: levels.find((each) => String(each) === text) ?? level })
              }
            />
          ))}
      </div>
      <Figure chart={chart} />
    </div>
  );
}

function viewOf(study: Study, choices: Choices): View {
  const quantities = study.quantities.filter((each) => axisFactors(study, each).length);
  const quantity = quantities.find(({ id }) => id === choices.metric) ?? quantities[0];
  const factors = quantity ? axisFactors(study, quantity) : [];
  const across = factors.find(({ column }) => column === choices.across) ?? factors[0];
  const downs = factors.filter(
    (other) =>
      other !== across && quantity.readings.some(({ keys }) => other.column in keys && across.column in keys),
  );
  const estimands = estimandsOf(study);
  const possible = {
    factor: factors.length,
    heat: downs.length,
    loop: factors.some(({ ofMethod }) => !ofMethod),
    zip: estimands.length,
  };
  const kinds = (Object.keys(kindNames) as Kind[]).filter((kind) => possible[kind]);
  return {
    kinds,
    kind: kinds.find((kind) => kind === choices.kind) ?? kinds[0],
    quantities,
    quantity,
    factors,
    across,
    downs,
    down: downs.find(({ column }) => column === choices.down) ?? downs[0],
    estimands,
    estimand: estimands.find((name) => name === choices.estimand) ?? estimands[0],
  };
}

function chartOf(study: Study, { kind, quantity, across, down, estimand }: View, held: Held): StudyChart {
  switch (kind) {
    case 'factor':
      return factorChart(study, quantity, across, held);
    case 'heat':
      return heatMap(study, quantity, [across, down], held);
    case 'loop':
      return nestedLoop(study, quantity, held);
    case 'zip':
      return zipPlot(study, estimand, held);
  }
}
