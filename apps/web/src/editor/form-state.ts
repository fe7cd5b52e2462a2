import type { Problem } from '@gosset/data';
import { pathText, valueAt, type Change, type Path } from './spec-text';

/** What each part of the form reads and writes. */
export class FormState {
  constructor(
    private readonly spec: unknown,
    private readonly problems: readonly Problem[],
    readonly change: (...changes: Change[]) => void,
  ) {}

  get(path: Path): unknown {
    return valueAt(this.spec, path);
  }

  text(path: Path): string {
    return String(this.get(path) ?? '');
  }

  /** The messages about these paths or anything inside them. */
  errorsWithin(...paths: Path[]): string[] {
    const places = paths.map(pathText);
    const messages = this.problems
      .filter(({ path }) =>
        places.some(
          (place) => path === place || path.startsWith(`${place}.`) || path.startsWith(`${place}[`),
        ),
      )
      .map(({ message }) => message);
    return [...new Set(messages)];
  }
}
