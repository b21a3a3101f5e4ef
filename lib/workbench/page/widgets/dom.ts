// All that the page shows goes in through `append` and `textContent`, so bytes from a device are only ever text.

/** The element with this ID, which must be of this class. */
export function byId<T extends HTMLElement = HTMLElement>(id: string, type?: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof (type ?? HTMLElement)) return found as T;
  throw new Error(`The page has no fitting element #${id}`);
}

export const input = (id: string): HTMLInputElement => byId(id, HTMLInputElement);
export const select = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);
export const button = (id: string): HTMLButtonElement => byId(id, HTMLButtonElement);

/** Makes an element. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Fills a menu with the keys of `choices`, and gives the way to get the one chosen. */
export function menu<T>(id: string, choices: Record<string, T>, initial?: string): () => T {
  const list = select(id);
  list.replaceChildren(...Object.keys(choices).map((label) => new Option(label, label, false, label === initial)));
  return () => choices[list.value];
}

/** Puts a value into a field, as if the user had. */
export function fill(id: string, value: string | boolean): void {
  const control = Object.assign(byId(id), typeof value === 'string' ? { value } : { checked: value });
  for (const type of ['input', 'change']) control.dispatchEvent(new Event(type));
}

/** Makes a button that calls `action`. `label` is its name for a screen reader, where its text alone says too little. */
export function actionButton(text: string, label: string, action: () => unknown, className = ''): HTMLButtonElement {
  const made = Object.assign(element('button', className, text), { type: 'button', ariaLabel: label });
  made.addEventListener('click', () => void action());
  return made;
}

/** Reads a text field. If `parse` refuses the text, the field is marked and focused, and the error names it. */
export function field<T>(id: string, parse: (text: string) => T): T {
  const box = input(id);
  try {
    const value = parse(box.value);
    box.ariaInvalid = null;
    return value;
  } catch (cause) {
    box.ariaInvalid = 'true';
    box.addEventListener('input', () => (box.ariaInvalid = null), { once: true });
    box.focus();
    throw new Error(`${box.labels?.[0].textContent.trim()}: ${(cause as Error).message}`, { cause });
  }
}

/** Calls `action` when the button is pressed or the form is submitted. */
export function on(id: string, action: () => unknown): void {
  const target = byId(id);
  target.addEventListener(target instanceof HTMLFormElement ? 'submit' : 'click', (event) => {
    event.preventDefault();
    void action();
  });
}

/** Gives a function that has `draw` called once, however often it was asked: by default, before the next frame. */
export function batched(draw: () => void, schedule: (call: () => void) => unknown = requestAnimationFrame): () => void {
  let pending = false;
  return () => {
    if (pending) return;
    pending = true;
    schedule(() => {
      pending = false;
      draw();
    });
  };
}

/** Saves `content` as a file. */
export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(element('a', ''), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
