import { handle } from './handler.js';
import { runAndReport } from './report.js';

export default {
  async fetch(request, { ORIGIN }) {
    const url = new URL(request.url);
    if (url.pathname !== '/run') return handle(request, ORIGIN);
    await runAndReport(ORIGIN, () => url.origin);
    return new Response();
  },
};
