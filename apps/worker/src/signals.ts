const [PAUSE, BEAT, PIECE, REPLICATION, SWEEP, SWEEPS, SLOTS] = [0, 1, 2, 3, 4, 5, 6];

/** A few words of shared memory, by which a busy thread and its worker talk without messages. */
export class Signals {
  constructor(readonly words: Int32Array = new Int32Array(new SharedArrayBuffer(4 * SLOTS))) {}

  /** Asks the thread to hand back what it has, after the replication or sweep under way. */
  askToPause(): void {
    Atomics.store(this.words, PAUSE, 1);
  }

  get shouldPause(): boolean {
    return Atomics.load(this.words, PAUSE) === 1;
  }

  begin(piece: number, replication: number): void {
    Atomics.store(this.words, PIECE, piece);
    Atomics.store(this.words, REPLICATION, replication);
    Atomics.add(this.words, BEAT, 1);
  }

  swept(sweep: number, sweeps: number): void {
    Atomics.store(this.words, SWEEP, sweep);
    Atomics.store(this.words, SWEEPS, sweeps);
    Atomics.add(this.words, BEAT, 1);
  }

  /** Changes whenever the thread moves on. 0 until it has begun. */
  get beat(): number {
    return Atomics.load(this.words, BEAT);
  }

  get position(): { piece: number; replication: number; sweep: number; sweeps: number } {
    const [piece, replication, sweep, sweeps] = this.words.slice(PIECE);
    return { piece, replication, sweep, sweeps };
  }
}
