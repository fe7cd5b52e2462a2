import { inWords } from '@gosset/report';
import type { VNode } from 'preact';

export function Badge({ status }: { status: string }): VNode {
  return <span class={`badge ${status}`}>{inWords(status)}</span>;
}
