import type { Value } from '@gosset/models';

const acronyms = /\b(aic|bic|dic\d?|waic|loo|rmse|msep?|mae|elpd|mcse|ess|se|esd|ppca|dof)\b/g;

/** Rounds to `digits` significant digits, but never into the whole part. Uses a true minus sign. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return '';
  const size = Math.abs(value);
  const sign = value < 0 ? '−' : '';
  if (size === Infinity) return `${sign}∞`;
  if (size !== 0 && (size < 1e-4 || size >= 1e10)) {
    const [mantissa, exponent] = size.toExponential(digits - 1).split('e');
    return `${sign}${Number(mantissa)}e${exponent.replace('+', '').replace('-', '−')}`;
  }
  const rounded = size >= 10 ** digits ? Math.round(size) : Number(size.toPrecision(digits));
  return sign + (rounded >= 10_000 ? formatCount(rounded) : String(rounded));
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+(?!\d))(?<!\.\d*)/g, ',');
}

export function formatValue(value: Value): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return typeof value === 'number' ? formatNumber(value) : (value ?? '');
}

/** A figure and its standard error, both rounded to the error's second significant digit. */
export function formatEstimate(value: number | null, error: number | null): string {
  if (value === null) return '';
  if (!error) return formatNumber(value, 6);
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(error)));
  if (decimals > 7 || Math.abs(value) >= 1e10) return `${formatNumber(value)} (${formatNumber(error, 2)})`;
  return `${value.toFixed(decimals).replace('-', '−')} (${error.toFixed(decimals)})`;
}

/** `1 cell`, `2,000 cells`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `subspaceError` as `Subspace error`, and `dic3` as `DIC3`. */
export function inWords(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])|([a-z]{4})(\d)/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/\brhat\b/, 'R-hat')
    .replace(acronyms, (acronym) => acronym.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function shorten(text: string, length: number): string {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : text;
}
