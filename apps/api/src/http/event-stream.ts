import type { Response } from 'express';

/** Proxies drop a connection that stays silent. */
const REPEAT_MS = 10_000;

export function whenClosed(response: Response): AbortSignal {
  const closed = new AbortController();
  response.once('close', () => closed.abort());
  return closed.signal;
}

/** Sends each state that differs from the last. An error before the first is an ordinary error response. */
export async function sendEvents(response: Response, states: AsyncIterable<unknown>): Promise<void> {
  let [lastEvent, lastSent] = ['', 0];
  for await (const state of states) {
    if (!response.headersSent) {
      const headers = {
        'Content-Type': 'text/event-stream',
        'Cache-Control': 'no-store',
        'X-Accel-Buffering': 'no',
      };
      response.writeHead(200, headers);
    }
    const event = `data: ${JSON.stringify(state)}\n\n`;
    if (event === lastEvent && Date.now() - lastSent < REPEAT_MS) continue;
    [lastEvent, lastSent] = [event, Date.now()];
    // A slow reader skips states instead of queueing them in memory.
    if (!response.writableNeedDrain) response.write(event);
  }
  response.end(response.writableNeedDrain ? lastEvent : undefined);
}
