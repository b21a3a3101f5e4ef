import { errorText } from '../../cli/shared/format.js';
import { byId } from './widgets/dom.js';

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(url: string): string };
}

const WORKER = 'service-worker.js';

/** The page's policy forbids turning any string into markup or script, so even this address needs a licence. */
function workerUrl(): string {
  const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };
  return trustedTypes?.createPolicy('worker', { createScriptURL: () => WORKER }).createScriptURL(WORKER) ?? WORKER;
}

/** Installs the service worker, and says in the footer whether the page will work offline. */
export async function setUpOffline(): Promise<void> {
  const say = (text: string): string => (byId('offline').textContent = text);
  const workers = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  if (!workers) return void say('Not available offline: there are no service workers here.');
  let installed = workers.controller !== null;
  workers.addEventListener('controllerchange', () => {
    say(installed ? 'A new version is ready: reload to use it.' : 'Works offline.');
    installed = true;
  });
  if (installed) say('Works offline.');
  try {
    const { active } = await workers.register(workerUrl());
    if (active && !installed) say('Works offline.');
  } catch (error) {
    if (!installed) say(`Not available offline: ${errorText(error)}`);
  }
}
