import { chromium, firefox, webkit } from './browsers.js';
import { bun, deno, installedNode, thisNode } from './programs.js';
import { workerd } from './workerd.js';

/**
 * A host is `{ needs?, missing?, run }`. `needs` names the packages of this folder that it uses, `missing()` says what
 * to install if it cannot run here, and `run(project, server)` gives `{ version, results }`.
 */
export const HOSTS = {
  node: thisNode,
  node22: installedNode('node22'),
  node24: installedNode('node24'),
  deno,
  bun,
  workerd,
  chromium,
  firefox,
  webkit,
};
