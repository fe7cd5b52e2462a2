import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';

/** What ties an input to its label, hint and errors. */
export interface Control {
  readonly id: string;
  readonly 'aria-describedby': string;
  readonly 'aria-invalid': boolean;
}

export interface FieldProps {
  readonly label: string;
  readonly hint?: string;
  readonly errors?: readonly string[];
  /** Stands opposite the label. */
  readonly aside?: ComponentChildren;
}

export function Field({
  label,
  hint,
  errors = [],
  aside,
  children,
}: FieldProps & { children(control: Control): VNode }): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-notes`, 'aria-invalid': errors.length > 0 })}
      {aside && <div class="aside">{aside}</div>}
      <div id={`${id}-notes`} class="notes">
        {errors.map((error) => (
          <p class="error">{error}</p>
        ))}
        {hint && (
          <p class="hint">{hint.split('`').map((part, place) => (place % 2 ? <code>{part}</code> : part))}</p>
        )}
      </div>
    </div>
  );
}

interface ValueProps extends FieldProps {
  readonly value: string;
  onChange(value: string): void;
}

/** Each option is its value, or its value and its text. */
export function Select({
  value,
  options,
  onChange,
  ...field
}: ValueProps & { options: readonly (string | readonly [string, string])[] }): VNode {
  const pairs = options.map((option) => (typeof option === 'string' ? [option, option] : option));
  if (!pairs.some(([known]) => known === value)) pairs.unshift([value, value || 'Choose…']);
  return (
    <Field {...field}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          {pairs.map(([option, text]) => (
            <option value={option}>{text}</option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** While it has the focus it shows what was typed, however its owner would write that value. */
export function TextField({
  value,
  placeholder,
  suggestions = [],
  onChange,
  ...field
}: ValueProps & { placeholder?: string; suggestions?: readonly string[] }): VNode {
  const [typed, setTyped] = useState<string>();
  const type = (text: string): void => {
    setTyped(text);
    onChange(text);
  };
  return (
    <Field {...field}>
      {(control) => (
        <>
          <input
            {...control}
            type="text"
            autocomplete="off"
            spellcheck={false}
            list={suggestions.length ? `${control.id}-list` : undefined}
            placeholder={placeholder}
            value={typed ?? value}
            onInput={(event) => type(event.currentTarget.value)}
            onBlur={() => setTyped(undefined)}
          />
          {suggestions.length > 0 && (
            <datalist id={`${control.id}-list`}>
              {suggestions.map((suggestion) => (
                <option value={suggestion} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

export function FileButton({
  label,
  look = '',
  onFile,
}: {
  label: string;
  look?: string;
  onFile(file: File): void;
}): VNode {
  const choose = (input: HTMLInputElement): void => {
    if (input.files?.[0]) onFile(input.files[0]);
    input.value = '';
  };
  return (
    <label class={`button ${look}`}>
      {label}
      <input class="unseen" type="file" onChange={(event) => choose(event.currentTarget)} />
    </label>
  );
}
