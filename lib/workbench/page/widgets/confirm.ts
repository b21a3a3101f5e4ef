import { byId } from './dom.js';

/** Asks before something that cannot be undone. Enter and Escape both say no. */
export function confirm(title: string, text: string, action: string): Promise<boolean> {
  const dialog = byId('confirm', HTMLDialogElement);
  byId('confirm-title').textContent = title;
  byId('confirm-text').textContent = text;
  byId('confirm-yes').textContent = action;
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true });
  });
}

/** Asks, unless `agreed` has `key` from an earlier yes. */
export async function confirmOnce(
  agreed: Set<string>,
  key: string,
  ...question: Parameters<typeof confirm>
): Promise<boolean> {
  if (!agreed.has(key) && (await confirm(...question))) agreed.add(key);
  return agreed.has(key);
}
