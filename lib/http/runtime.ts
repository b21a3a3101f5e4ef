interface NodeProcess {
  versions?: { undici?: string };
  getBuiltinModule?(name: string): unknown;
}

/** Node's `process`, which Deno and Bun have too. */
export function nodeProcess(): NodeProcess | undefined {
  return (globalThis as { process?: NodeProcess }).process;
}

let undiciVersion: number[] | undefined;

/** Whether this is Node with a `fetch` from before that version of undici, which implements it. */
export function hasUndiciBefore(major: number, minor: number): boolean {
  const [ownMajor, ownMinor] = (undiciVersion ??= nodeProcess()?.versions?.undici?.split('.').map(Number) ?? []);
  return ownMajor < major || (ownMajor === major && ownMinor < minor);
}

/** Whether this is Cloudflare's runtime. */
export function isWorkerd(): boolean {
  return globalThis.navigator?.userAgent === 'Cloudflare-Workers';
}

/** Whether this is a browser's service worker. workerd's global scope has the same name. */
export function isServiceWorker(): boolean {
  return 'clients' in globalThis && 'registration' in globalThis;
}

/** Firefox has no `request.body`, so there the method has to tell. */
export function mayHaveBody(request: Request): boolean {
  return !/^(GET|HEAD)$/.test(request.method) && request.body !== null;
}

/** Runs `probe` once for each class that stands as the global `Request`, which servers and test set-ups replace. */
export function probeOfRequest(probe: () => boolean): () => boolean {
  let probed: unknown;
  let answer = false;
  return () => {
    if (probed !== Request) answer = probe();
    probed = Request;
    return answer;
  };
}
