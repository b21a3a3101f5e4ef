import { need } from './assert.js';
import { runAndReport } from './report.js';

async function host() {
  const { serviceWorker } = navigator;
  need(serviceWorker, 'no service workers');
  const controlled = new Promise((resolve) => serviceWorker.addEventListener('controllerchange', resolve));
  await serviceWorker.register('/worker.js');
  await controlled;
  return location.origin;
}

await runAndReport(location.origin, host);
