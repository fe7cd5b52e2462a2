import type { Catalogue } from '@gosset/experiment';
import type { VNode } from 'preact';
import { Select } from '../ui/field';
import { ParamFields } from './fields';
import type { FormState } from './form-state';
import type { Change } from './spec-text';

export function DataForm({
  form,
  catalogue,
}: {
  form: FormState;
  catalogue: Catalogue;
  block: unknown;
  attach(name: string, file: File, ...changes: Change[]): void;
}): VNode {
  const name = form.text(['data', 'generator']);
  const generator = catalogue.generators.find((entry) => entry.name === name);
  return (
    <section class="card stack" aria-label="Data">
      <h2>Data</h2>
      <Select
        label="Generator"
        value={name}
        options={catalogue.generators.map((entry) => entry.name)}
        hint={generator?.description}
        errors={form.errorsWithin(['data', 'generator'])}
        onChange={(chosen) => form.change([['data'], { generator: chosen }])}
      />
      {generator && <ParamFields key={name} form={form} owner={['data']} params={generator.params} />}
    </section>
  );
}
