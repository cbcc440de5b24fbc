/** Makes elements. A string only ever becomes a text node or a property's value, never markup. */

export type Child = Node | string | false | null | undefined;

type Tags = HTMLElementTagNameMap;

export const present = (children: Child[]): (Node | string)[] =>
  children.filter((child): child is Node | string => Boolean(child));

export function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: string | Partial<Tags[Tag]> = {},
  ...children: Child[]
): Tags[Tag] {
  const made = document.createElement(tag);
  Object.assign(made, typeof properties === "string" ? { className: properties } : properties);
  made.append(...present(children));
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...present(children));
}

/** An element of index.html. */
export function byId<Found extends Element = HTMLElement>(id: string): Found {
  const found = document.querySelector<Found>(`#${id}`);
  if (!found) throw new Error(`index.html has no #${id}.`);
  return found;
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Child[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...present(children));
  return made;
}

/** Draws at most once a frame however often it is asked, and not at all in a hidden tab. */
export function eachFrame(draw: () => void): () => void {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
}

/** Puts children in order without moving those that are already in place, which would take their focus away. */
export function arrange(parent: Element, children: Element[]): void {
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Leaves the same content alone, so that a selection survives and a screen reader does not repeat it. */
export function refill(parent: Element, ...children: Child[]): void {
  const fresh = parent.cloneNode() as Element;
  fill(fresh, ...children);
  if (!fresh.isEqualNode(parent)) fill(parent, ...children);
}

export const button = (className: string, onclick: () => void, ...children: Child[]): HTMLButtonElement =>
  element("button", { type: "button", className, onclick }, ...children);

export const badge = (text: string, tone = ""): HTMLElement => element("span", `badge ${tone}`, text);

/** What an empty panel shows: what is the matter, and what to do. */
export const advice = (title: string, text: string): HTMLElement =>
  element("p", "advice", element("strong", {}, title), text);
