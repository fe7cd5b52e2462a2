import { h, type ComponentChild } from 'preact';

const svgNamespace = 'http://www.w3.org/2000/svg';
const geometry = /^(d|transform|c?[xy][12]?|width|height|r)$/;

/**
 * The little of the DOM that Observable Plot draws on. It lets one code path serve Node and the browser,
 * and hands users' text to Preact as text, never as markup.
 */
class VirtualElement {
  readonly namespaceURI = svgNamespace;
  readonly ownerDocument = virtualDocument;
  readonly attributes: Record<string, string> = {};
  readonly style = { setProperty: (): void => {}, removeProperty: (): void => {} };
  children: (VirtualElement | string)[] = [];
  parentNode?: VirtualElement;

  constructor(readonly tagName: string) {}

  set textContent(text: string) {
    this.children = [text];
  }

  setAttribute(name: string, value: unknown): void {
    const text = String(value);
    // Hundredths of a pixel are enough, and halve the size of a report.
    this.attributes[name] = geometry.test(name) ? text.replace(/(\.\d\d)\d+(?![\de])/g, '$1') : text;
  }

  getAttribute(name: string): string | null {
    return this.attributes[name] ?? null;
  }

  hasAttribute(name: string): boolean {
    return name in this.attributes;
  }

  removeAttribute(name: string): void {
    delete this.attributes[name];
  }

  appendChild(child: VirtualElement): VirtualElement {
    return this.insertBefore(child, null);
  }

  insertBefore(child: VirtualElement, next: VirtualElement | null): VirtualElement {
    child.parentNode?.removeChild(child);
    child.parentNode = this;
    if (next) this.children.splice(this.children.indexOf(next), 0, child);
    else this.children.push(child);
    return child;
  }

  removeChild(child: VirtualElement): void {
    this.children.splice(this.children.lastIndexOf(child), 1);
    child.parentNode = undefined;
  }

  querySelectorAll(): never[] {
    return [];
  }
}

const virtualDocument = {
  get documentElement(): VirtualElement {
    return new VirtualElement('svg');
  },
  createElementNS: (_namespace: string, tagName: string): VirtualElement => new VirtualElement(tagName),
};

export const plotDocument = virtualDocument as unknown as Document;

/** The contents of an element that Plot drew on `plotDocument`, less Plot's style sheet. */
export function contentsOf(element: Element): ComponentChild[] {
  return (element as unknown as VirtualElement).children.map(toVNode);
}

function toVNode(node: VirtualElement | string): ComponentChild {
  if (typeof node === 'string') return node;
  if (node.tagName === 'style') return null;
  return h(node.tagName, node.attributes, node.children.map(toVNode));
}
