import type { Cell } from '../plan/plan';
import type { Notice } from './analysis';

interface OpenNotice {
  readonly code: string;
  readonly message: string;
  unusedCriterion?: string;
  count: number;
  cells: number;
  lastCell: number;
  readonly examples: Notice['examples'][number][];
}

const MAX_EXAMPLES = 10;
const MAX_NOTICES = 100;

/** Adds a full stop to a message that does not end in a question. */
export function asSentence(text: string): string {
  return text.endsWith('?') ? text : `${text}.`;
}

/** Counts warnings or failures by kind. Cells must be added in order. */
export class Notices {
  private readonly kinds = new Map<string, OpenNotice>();

  /** Those of one `kind` are counted together, under the first one's message. */
  add(
    code: string,
    message: string,
    cell: Cell,
    replication = 1,
    kind = code,
    unusedCriterion?: string,
  ): void {
    const notice = this.kinds.get(kind) ?? this.open(kind, code, message);
    // A single one that bears on more makes them all a full warning.
    notice.unusedCriterion =
      notice.count === 0 || notice.unusedCriterion === unusedCriterion ? unusedCriterion : undefined;
    notice.count++;
    if (notice.lastCell === cell.index) return;
    notice.lastCell = cell.index;
    notice.cells++;
    if (notice.examples.length < MAX_EXAMPLES)
      notice.examples.push({ cell: cell.index, keys: cell.keys, replication });
  }

  /** A warning on the study as a whole, which has no place. */
  addGeneral(code: string, message: string): void {
    (this.kinds.get(message) ?? this.open(message, code, message)).count = 1;
  }

  list(): Notice[] {
    return [...this.kinds.values()].map(({ code, message, count, cells, unusedCriterion, examples }) => ({
      code,
      message,
      count,
      cells,
      ...(unusedCriterion && { unusedCriterion }),
      examples,
    }));
  }

  private open(kind: string, code: string, message: string): OpenNotice {
    const isFull = this.kinds.size >= MAX_NOTICES;
    const key = isFull ? '' : kind;
    const text = isFull
      ? { code: 'other', message: `Further messages, the first being: ${message}` }
      : { code, message };
    const notice = this.kinds.get(key) ?? { ...text, count: 0, cells: 0, lastCell: -1, examples: [] };
    this.kinds.set(key, notice);
    return notice;
  }
}
