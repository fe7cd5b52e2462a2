import { encode, type Outcome, type Replication } from '@gosset/experiment';
import type { Batch } from '@gosset/platform';

/** Gathers consecutive replications of one result set. */
export class BatchBuilder {
  /** Of the details and files so far. */
  bytes = 0;
  private readonly outcomes: Outcome[] = [];
  private readonly details: Batch['details'][number][] = [];
  private readonly files: Batch['files'][number][] = [];

  constructor(private readonly resultSetId: string) {}

  add({ outcome, details, files }: Replication): this {
    const { replication } = outcome;
    this.outcomes.push(outcome);
    if (details) this.details.push({ replication, bytes: this.counted(encode(details)) });
    for (const name in files) this.files.push({ replication, name, bytes: this.counted(files[name]) });
    return this;
  }

  finish(seconds: number): Batch {
    const { resultSetId, outcomes, details, files } = this;
    const first = outcomes[0].replication;
    const failed = outcomes.filter(({ error }) => error !== undefined).map(({ replication }) => replication);
    const last = first + outcomes.length - 1;
    return { resultSetId, first, last, failed, seconds, outcomes: encode(outcomes), details, files };
  }

  private counted(bytes: Uint8Array): Uint8Array {
    this.bytes += bytes.length;
    return bytes;
  }
}
