export { type KeyPart, Random } from './random/random';
