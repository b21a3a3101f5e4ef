// What the page remembers. A browser may refuse it any storage, and the page then works without.

type Shelf = 'localStorage' | 'sessionStorage';
type Field = HTMLInputElement | HTMLSelectElement;

const PREFIX = 'i2c-workbench:';

export function recall(shelf: Shelf, key: string): string | undefined {
  try {
    return window[shelf].getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(shelf: Shelf, key: string, value: string): void {
  try {
    window[shelf].setItem(PREFIX + key, value);
  } catch {
    // It is forgotten.
  }
}

const isBox = (field: Field): field is HTMLInputElement => field.type === 'checkbox';

function restore(field: Field, value: string): void {
  if (field instanceof HTMLSelectElement && ![...field.options].some((it) => it.value === value)) return;
  if (isBox(field)) field.checked = value === 'true';
  else field.value = value;
  field.dispatchEvent(new Event('change'));
}

/** Gives each field the value that it had at the last visit, unless it is marked `data-forget`. */
export function rememberFields(): void {
  for (const field of document.querySelectorAll<Field>(':is(input, select)[id]:not([data-forget])')) {
    const value = recall('localStorage', field.id);
    if (value !== undefined) restore(field, value);
    field.addEventListener('input', () =>
      remember('localStorage', field.id, isBox(field) ? `${field.checked}` : field.value),
    );
  }
}
