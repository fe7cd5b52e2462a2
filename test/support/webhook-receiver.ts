import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

const key = Buffer.from('a key for the tests alone');

export interface Received {
  readonly id: string;
  readonly isSigned: boolean;
  readonly status: number;
  readonly event: { type: string; data: any };
}

/** A webhook on loopback that records each request. */
export class WebhookReceiver {
  readonly received: Received[] = [];
  /** The statuses of the next answers. After them it answers 204. */
  readonly answers: number[] = [];

  private readonly server = createServer(async (request, response) => {
    const body = await text(request);
    const [id, timestamp, signature] = ['id', 'timestamp', 'signature'].map((name) =>
      String(request.headers[`webhook-${name}`]),
    );
    const expected = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
    const status = this.answers.shift() ?? 204;
    this.received.push({ id, status, isSigned: signature === `v1,${expected}`, event: JSON.parse(body) });
    response.writeHead(status, { location: '/elsewhere' }).end();
  });

  /** Returns the environment that points a server here. */
  async start(): Promise<Record<string, string>> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return {
      GOSSET_WEBHOOK_URL: `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/events`,
      GOSSET_WEBHOOK_SECRET: `whsec_${key.toString('base64')}`,
    };
  }

  of(schedule: string): Received[] {
    return this.received.filter(({ event }) => event.data.schedule === schedule);
  }

  close(): void {
    this.server.close().closeAllConnections();
  }
}
