export * from './chart';
export * from './family';
export * from './generator';
export * from './model';
export * from './result';
