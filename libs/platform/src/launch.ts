// The part of the platform that loads quickly, so that Postgres can start while the rest is being imported.
export * from './config';
export * from './dispatch/chunk';
export * from './embedded/embedded-postgres';
export { unlockHome } from './embedded/home-lock';
export { freePort, isAlive } from './embedded/postgres-server';
export * from './package-root';
export { type Range, subtract } from './results/ranges';
