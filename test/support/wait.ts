import { setTimeout as delay } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns that. */
export async function waitFor<Found>(
  what: string,
  probe: () => Found | Promise<Found>,
  seconds = 60,
): Promise<NonNullable<Exclude<Found, false>>> {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await delay(25)) {
    const found = await probe();
    if (found) return found as NonNullable<Exclude<Found, false>>;
  }
  throw new Error(`Waited ${seconds} s for ${what}`);
}
