// Serves the I2C workbench: `npm run workbench`. PORT chooses another port.
import { listen } from '../shared/listen.js';
import { createSite } from './site.js';

// The port is fixed, since a browser ties the offline copy and the permissions for devices to the origin.
const { PORT = '8120' } = process.env;

try {
  if (!/^\d+$/.test(PORT) || Number(PORT) > 65_535) throw new Error(`PORT must be from 0 to 65535, not "${PORT}"`);
  const { url } = await listen(await createSite(), Number(PORT));
  console.log(`The I2C workbench is at ${url}/\nAfter one visit it works without this server. Ctrl+C stops it.`);
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  console.error(
    code === 'EADDRINUSE' ? `Port ${PORT} is in use; stop what is using it, or set PORT to another` : message,
  );
  process.exitCode = 1;
}
