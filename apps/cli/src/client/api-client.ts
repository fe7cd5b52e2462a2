import { setTimeout as delay } from 'node:timers/promises';
import { InputError } from '@gosset/data';
import type { ProblemDetails } from '@gosset/experiment';
import { CommandError } from '../exit';

export interface RequestOptions {
  /** Bytes and text are sent as they are, and anything else as JSON. */
  readonly body?: unknown;
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

/** The server could not be reached, or could not answer for now. */
export class UnavailableError extends CommandError {}

/** The statuses that blame what the user gave. */
const BAD_INPUT = [400, 404, 409, 413, 415, 422];
const UNAVAILABLE = [429, 502, 503, 504];

export class ApiClient {
  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  async json<Answer>(method: string, path: string, options?: RequestOptions): Promise<Answer> {
    return (await this.request(method, path, options)).json() as Promise<Answer>;
  }

  /** Throws an `InputError` or a `CommandError` with the server's own words, unless the answer is a success. */
  async request(method: string, path: string, options: RequestOptions = {}): Promise<Response> {
    const { body, query = {}, signal } = options;
    const url = new URL(this.url + path);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, `${value}`);
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const headers = {
      ...(!isRaw && { 'Content-Type': 'application/json' }),
      ...(this.token && { Authorization: `Bearer ${this.token}` }),
      ...options.headers,
    };
    const sent = isRaw ? (body as BodyInit | undefined) : JSON.stringify(body);
    const response = await fetch(url, { method, headers, body: sent, signal }).catch((error: Error) => {
      const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
      throw new UnavailableError(
        `cannot reach ${this.url} (${code ?? message}); is "gosset serve" running there?`,
      );
    });
    if (response.status === 429 && response.headers.has('Retry-After')) {
      await delay(1000 * Number(response.headers.get('Retry-After')), undefined, { signal });
      return this.request(method, path, options);
    }
    if (!response.ok) throw await failureOf(response);
    return response;
  }
}

async function failureOf(response: Response): Promise<Error> {
  const { status, statusText, url } = response;
  const problem = (await response.json().catch(() => ({}))) as Partial<ProblemDetails>;
  const detail = problem.detail ?? `${url} answered ${status} ${statusText}`;
  if (problem.detail && BAD_INPUT.includes(status)) return new InputError(problem.problems ?? detail);
  return UNAVAILABLE.includes(status) ? new UnavailableError(detail) : new CommandError(detail);
}
