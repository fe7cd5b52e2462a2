import type { Experiment } from '@gosset/experiment';
import { waitFor } from './wait';

/** A server's routes, as a user's script would call them. */
export class Api {
  constructor(
    readonly url: string,
    private readonly headers: Record<string, string> = {},
  ) {}

  /** Text and bytes are sent as they are, and anything else as JSON. */
  request(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ): Promise<Response> {
    const isRaw = body === undefined || typeof body === 'string' || ArrayBuffer.isView(body);
    const sent = isRaw ? (body as BodyInit | undefined) : JSON.stringify(body);
    return fetch(this.url + path, { method, body: sent, headers: { ...this.headers, ...headers } });
  }

  /** Throws unless the answer is a success. */
  async text(method: string, path: string, body?: unknown): Promise<string> {
    const response = await this.request(method, path, body);
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${text}`);
    return text;
  }

  async json<Answer = any>(method: string, path: string, body?: unknown): Promise<Answer> {
    return JSON.parse(await this.text(method, path, body));
  }

  /** Returns the experiment's id. */
  async submit(spec: unknown, { fresh = false } = {}): Promise<string> {
    return (await this.json('POST', `/v1/experiments?fresh=${fresh}`, spec)).id;
  }

  experiment(id: string): Promise<Experiment> {
    return this.json('GET', `/v1/experiments/${id}`);
  }

  /** Waits, through any outage, until the experiment meets `condition`. */
  until(id: string, condition: (experiment: Experiment) => unknown, seconds?: number): Promise<Experiment> {
    const probe = async (): Promise<Experiment | undefined> => {
      const experiment = await this.experiment(id).catch(() => undefined);
      return experiment && condition(experiment) ? experiment : undefined;
    };
    return waitFor(`an experiment with ${condition}`, probe, seconds);
  }

  finished(id: string, seconds?: number): Promise<Experiment> {
    return this.until(id, ({ finishedAt }) => finishedAt, seconds);
  }

  /** One of an experiment's files, once it has ended. */
  file(id: string, name = 'results.csv'): Promise<string> {
    return this.text('GET', `/v1/experiments/${id}/${name}?wait=true`);
  }
}
