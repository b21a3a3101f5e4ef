// `npm run workbench`: builds the page from its source, and serves it as the installed command does.
import { runCommand } from '../cli/command.js';
import { buildWorkbench } from './build.js';

await buildWorkbench();
process.exitCode = await runCommand(['workbench', ...process.argv.slice(2)], process);
