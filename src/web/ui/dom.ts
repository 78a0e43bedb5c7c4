export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | false | undefined>>;

function fill<Kind extends Element>(node: Kind, attributes: Attributes, children: Child[]): Kind {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) node.setAttribute(name, String(value));
  }
  node.append(...children.filter((child): child is Node | string => Boolean(child)));
  return node;
}

/** Strings become text nodes: nothing on this page is ever parsed as markup. */
export function h(tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`index.html has no #${id}`);
  return element;
}

export const inputById = (id: string): HTMLInputElement => byId(id) as HTMLInputElement;

/** Leaves alone a field that the viewer is typing in. */
export function setField(id: string, value: string): void {
  const field = inputById(id);
  if (field !== document.activeElement && field.value !== value) field.value = value;
}

/** Makes these an element's children, touching only what differs, so focus and scrolling stay. */
export function show(parent: Element, ...children: Child[]): void {
  patchChildren(parent, h('div', {}, ...children));
}

function patchChildren(shown: Element, wanted: Element): void {
  const nodes = [...wanted.childNodes];
  nodes.forEach((node, index) => {
    const old = shown.childNodes.item(index) as ChildNode | null;
    if (!old) shown.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old.isEqualNode(node)) return;
    else if (old instanceof Element && node instanceof Element) patchElement(old, node);
    else old.nodeValue = node.nodeValue;
  });
  while (shown.childNodes.length > nodes.length) shown.lastChild?.remove();
}

function patchElement(shown: Element, wanted: Element): void {
  for (const name of shown.getAttributeNames()) {
    // table.ts sets data-fit by measuring what is shown.
    if (!wanted.hasAttribute(name) && name !== 'data-fit') shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  patchChildren(shown, wanted);
}
