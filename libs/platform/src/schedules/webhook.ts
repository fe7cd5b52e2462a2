import { createHmac } from 'node:crypto';
import { SetupError } from '../config';

export const WEBHOOK_TIMEOUT_SECONDS = 10;

/** The operator's address for events, and the key that signs them as the Standard Webhooks specification has it. */
export class Webhook {
  private constructor(
    private readonly url: string,
    private readonly key: Buffer,
  ) {}

  /** The address is never repeated in a message, as it often holds a token. */
  static fromEnvironment(env: NodeJS.ProcessEnv = process.env): Webhook | undefined {
    const { GOSSET_WEBHOOK_URL: url, GOSSET_WEBHOOK_SECRET: secret = '' } = env;
    if (!url) return undefined;
    if (!/^https?:\/\//.test(url) || !URL.canParse(url) || new URL(url).username || new URL(url).password) {
      throw new SetupError(
        'GOSSET_WEBHOOK_URL must be an http or https address, with no user name or password.',
      );
    }
    const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice(6), 'base64') : Buffer.from(secret);
    if (key.length === 0) {
      throw new SetupError(
        'GOSSET_WEBHOOK_URL is set, so set GOSSET_WEBHOOK_SECRET too: it signs each request.',
      );
    }
    return new Webhook(url, key);
  }

  /** Throws unless the answer is a success. A redirect is not followed. */
  async post(id: string, body: string): Promise<void> {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', this.key).update(`${id}.${timestamp}.${body}`).digest('base64');
    const response = await fetch(this.url, {
      method: 'POST',
      body,
      headers: {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': timestamp,
        'webhook-signature': `v1,${signature}`,
      },
      redirect: 'manual',
      signal: AbortSignal.timeout(1000 * WEBHOOK_TIMEOUT_SECONDS),
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`it answered ${response.status}`);
  }
}
