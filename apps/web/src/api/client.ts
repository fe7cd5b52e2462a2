import type { Problem } from '@gosset/data';
import type { ProblemDetails } from '@gosset/experiment';
import { currentToken, signInNeeded } from './token';

/** A refusal by the server, or with status 0 a failure to reach it. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

export function problemsOf(error: Error): readonly Problem[] {
  return error instanceof ApiError && error.problems.length
    ? error.problems
    : [{ path: '', message: error.message }];
}

/** Paths are relative to the page, so that the app also works behind a proxy's prefix. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const token = currentToken();
  const headers = new Headers(init.headers);
  if (token) headers.set('Authorization', `Bearer ${token}`);
  const response = await fetch(path.replace(/^\//, ''), { ...init, headers }).catch((error: Error) => {
    throw init.signal?.aborted
      ? error
      : new ApiError('The server cannot be reached. Is gosset serve running?', 0);
  });
  if (response.ok) return response;
  if (response.status === 401) window.dispatchEvent(new Event(signInNeeded));
  const body: Partial<ProblemDetails> = await response.json().catch(() => ({}));
  throw new ApiError(
    body.detail ?? `The server answered ${response.status}.`,
    response.status,
    body.problems,
  );
}

export async function get<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
  return (await request(path, { signal })).json();
}

/** Sends a file as it is, and anything else as JSON. */
export async function send<Answer>(
  method: string,
  path: string,
  body?: unknown,
  signal?: AbortSignal,
): Promise<Answer> {
  const raw = body instanceof Blob;
  const response = await request(path, {
    method,
    signal,
    headers:
      body === undefined ? {} : { 'Content-Type': raw ? 'application/octet-stream' : 'application/json' },
    body: raw ? body : JSON.stringify(body),
  });
  return response.status === 204 ? (undefined as Answer) : response.json();
}

/** A link streams to disk but cannot carry a token. With one, the file passes through memory. */
export async function download(path: string, name: string): Promise<void> {
  const link = document.createElement('a');
  link.download = name;
  link.href = currentToken() ? URL.createObjectURL(await (await request(path)).blob()) : path;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
