import type { Config } from '../config';
import type { ChunkLimits } from './chunk-planner';

/** Chunks grow with the cluster, so that about this many end each second. Two cores can dispatch several times more. */
const CHUNKS_PER_SECOND = 50;
/** What dispatch can sustain for the short time at the end of an experiment. */
const PEAK_CHUNKS_PER_SECOND = 500;
/** For a chunk of `chunkSeconds`, unless GOSSET_CHUNK_SIZE is set. */
const DEFAULT_CHUNK_SIZE = 50_000;
const MAX_TRIAL_SIZE = 16;

/** The shortest that chunks may be on average, if `threads` are to be kept busy. */
export function minChunkSeconds(threads: number): number {
  return threads / CHUNKS_PER_SECOND;
}

/** `secondsLeft` is the work that is left in the experiment, and Infinity where that is unknown. */
export function chunkSize(
  config: Pick<Config, 'chunkSeconds' | 'chunkSize'>,
  threads: number,
  secondsLeft: number,
): Pick<ChunkLimits, 'seconds' | 'size'> {
  const longest = Math.max(config.chunkSeconds, minChunkSeconds(threads));
  // Chunks shrink towards the end, so that all threads finish together, but only while a chunk still takes longer
  // to run than all of them take to hand out.
  const evenShare = threads > 1 ? secondsLeft / (4 * threads) : Infinity;
  const shortest = Math.min(longest / 10, Math.sqrt(secondsLeft / PEAK_CHUNKS_PER_SECOND));
  return {
    seconds: Math.min(longest, Math.max(evenShare, shortest, config.chunkSeconds / 10)),
    size: config.chunkSize ?? Math.round((DEFAULT_CHUNK_SIZE * longest) / config.chunkSeconds),
  };
}

/** The replications in a chunk before any cost is known. Every thread must get one, in case they are slow. */
export function trialSize(threads: number, replicationsLeft: number): number {
  return Math.max(1, Math.min(MAX_TRIAL_SIZE, Math.floor(replicationsLeft / threads)));
}
