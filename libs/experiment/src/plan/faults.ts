import { InputError } from '@gosset/data';

/** Runs `action`, and places the `InputError` that it throws under `path`. */
export function within<Value>(path: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    throw placed(path, error);
  }
}

export function placed(path: string, error: unknown): unknown {
  return error instanceof InputError ? error.under(path) : error;
}

/** Runs `action`, and says in the `InputError` that it throws which data it was about. */
export function concerning<Value>(data: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || !data) throw error;
    throw new InputError(
      error.problems.map(({ path, message }) => ({ path, message: `${message} (for ${data})` })),
    );
  }
}
