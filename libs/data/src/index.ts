export * from './data-block';
export * from './input-error';
export * from './series';
export * from './windows';
