import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { echo } from '../server.js';

/** An echo server that speaks HTTP/2, which browsers do only over TLS. `keyHash` lets one trust its certificate alone. */
export async function startHttp2Echo(folder) {
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(folder, name)));
  const server = createSecureServer({ key, cert }, (request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    echo(request, response).catch(() => response.destroy());
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const publicKey = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
  return {
    origin: `https://127.0.0.1:${server.address().port}`,
    keyHash: createHash('sha256').update(publicKey).digest('base64'),
    close: () => server.close(),
  };
}
