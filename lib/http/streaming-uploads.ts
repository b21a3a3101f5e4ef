/** What a request needs beside a stream as its body. */
export interface StreamingInit {
  duplex: 'half';
  redirect: RequestRedirect;
}

function isWorkerd(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers';
}

/** Whether `fetch` sends a stream's bytes. Firefox sends its name as text instead, and WebKit refuses it. */
function streamsUploads(): boolean {
  // These stream without ever looking at `duplex`.
  let knowsDuplex = 'Deno' in globalThis || 'Bun' in globalThis || isWorkerd();
  const probe = {
    method: 'POST',
    body: new ReadableStream(),
    get duplex() {
      knowsDuplex = true;
      return 'half';
    },
  };
  try {
    // A body that has been turned into text gets a type, as a polyfill's stream does in a browser.
    return !new Request('http://localhost/', probe).headers.has('content-type') && knowsDuplex;
  } catch {
    return false;
  }
}

/** The options to add for a stream body, or `undefined` if this request cannot have one in this runtime. */
export function streamingInit({ keepalive, mode, redirect }: RequestInit): StreamingInit | undefined {
  if (keepalive || mode === 'no-cors' || !streamsUploads()) return undefined;
  // Node keeps a copy of the whole body unless redirects are errors. workerd does not, and rejects that setting.
  return { duplex: 'half', redirect: redirect ?? (isWorkerd() ? 'manual' : 'error') };
}
