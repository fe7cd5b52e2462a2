import { randomUUID } from 'node:crypto';
import { ApiClient } from '@gosset/api-client';
import type { ServerOptions, ThreadOptions } from '../options';
import type { Stack } from '../stack';
import { loopbackTransport } from './loopback-transport';

export interface Session {
  readonly client: ApiClient;
  /** Absent when the server is another process. */
  readonly stack?: Stack;
}

/** Runs `work` against the server that `--server` names, or else against an API started here for the purpose. */
export async function withSession<Result>(
  options: ServerOptions & Partial<ThreadOptions>,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  if (options.server) return work({ client: new ApiClient(options.server, { token: () => options.token }) });
  const { openStack } = await import('../stack');
  const ownSecret = randomUUID();
  const stack = await openStack({
    threads: options.threads ?? 0,
    plugins: options.plugin ?? [],
    api: { host: '127.0.0.1', port: 0, isServer: false, ownSecret },
    // These threads serve one experiment, so no other waits for a chunk to end.
    defaults: { logLevel: 'error', chunkSeconds: 3 },
  });
  try {
    return await work({
      client: new ApiClient(stack.url!, { token: () => ownSecret, transport: loopbackTransport }),
      stack,
    });
  } finally {
    await stack.close();
  }
}
