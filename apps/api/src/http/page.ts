import type { Page } from '@gosset/experiment';

export interface PageOptions {
  readonly limit: number;
  readonly cursor?: string;
}

/** `found` holds one item more than `limit` if there is a further page. */
export function pageOf<Item>(
  found: readonly Item[],
  limit: number,
  cursorOf: (item: Item) => string,
): Page<Item> {
  return { items: found.slice(0, limit), next: found.length > limit ? cursorOf(found[limit - 1]) : null };
}
