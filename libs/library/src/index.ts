export * from './experiments';
export * from './plugins';
