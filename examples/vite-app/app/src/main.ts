function show(selector: string, text: string): void {
  document.querySelector(selector)?.replaceChildren(text);
}

/** No file has these paths: the one page reads its own address. Vite makes a chunk of the import. */
async function render(path: string): Promise<void> {
  const page = path === '/' ? ['Knots', 'Choose a knot.'] : (await import('./knots.js')).knots.get(path);
  const [title, text] = page ?? ['No such knot', ''];
  show('h1', title);
  show('main', text);
}

await render(location.pathname);
void navigator.serviceWorker.ready.then(() => show('[role=status]', 'Ready to work offline.'));
// This fails without a network only if the worker is not there yet.
await navigator.serviceWorker.register('/worker.js');

export {};
