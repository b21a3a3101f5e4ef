const output = document.querySelector('pre') as HTMLPreElement;

async function show(asking: Promise<Response>): Promise<void> {
  output.textContent = JSON.stringify(await (await asking).json(), null, 2);
}

const sendOutbox = (): Promise<void> => show(fetch('/worker/send', { method: 'POST' }));

await navigator.serviceWorker.register('/worker.js');
if (!navigator.serviceWorker.controller) {
  await new Promise((resolve) => navigator.serviceWorker.addEventListener('controllerchange', resolve));
}

addEventListener('online', () => void sendOutbox());
document.querySelector('#fetch')?.addEventListener('click', () => {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{ "liked": true }' };
  void show(fetch('/likes', init).then(() => fetch('/worker/report')));
});
await sendOutbox();

export {};
