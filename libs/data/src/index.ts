export * from './align';
export * from './csv';
export * from './data-block';
export * from './input-error';
export { comparePeriods, periodBefore, periodEnd, periodsAfter, periodStart } from './periods';
export * from './prepare';
export * from './series';
export * from './windows';
export { counted, listOf, messageOf, quote, rounded, suggest } from './wording';
