export * from './data';
export * from './experiments';
export * from './numerics';
export * from './outliers';
export * from './plugins';
export * from './ppca';
export * from './report';
export * from './yield-curve';
