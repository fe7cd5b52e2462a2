import type { Page } from '@gosset/experiment';
import type { ApiClient, RequestOptions } from './api-client';

const LARGEST_PAGE = 500;

/** The first `most` items of a list, page after page. */
export async function collectPages<Item>(
  client: ApiClient,
  path: string,
  most = Infinity,
  filter: RequestOptions['query'] = {},
): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const query = { ...filter, limit: Math.min(LARGEST_PAGE, most - items.length), cursor };
    const page = await client.json<Page<Item>>('GET', path, { query });
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor && items.length < most);
  return items;
}
