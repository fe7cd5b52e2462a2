import type { Page } from '@gosset/experiment';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useGet } from '../api/hooks';
import { Await, Button } from './page';

export const refreshMs = 3000;

interface PagedProps<Item> {
  readonly path: string;
  readonly empty: ComponentChildren;
  children(items: readonly Item[]): ComponentChildren;
}

/** One page of a list at a time, kept fresh. */
export function Paged<Item>({ path, empty, children }: PagedProps<Item>): VNode {
  const [cursors, setCursors] = useState<string[]>([]);
  const cursor = cursors.at(-1);
  const page = useGet<Page<Item>>(cursor ? `${path}?cursor=${encodeURIComponent(cursor)}` : path, refreshMs);
  return (
    <Await loaded={page}>
      {({ items, next }) => (
        <>
          {items.length ? children(items) : empty}
          {(cursor || next) && (
            <div class="row">
              {cursor && <Button onClick={() => setCursors(cursors.slice(0, -1))}>Previous page</Button>}
              {next && <Button onClick={() => setCursors([...cursors, next])}>Next page</Button>}
            </div>
          )}
        </>
      )}
    </Await>
  );
}
