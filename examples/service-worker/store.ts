// What the worker remembers, in IndexedDB, since a service worker may be stopped at any time.

/** The start of a POST that went through the worker. */
export interface Recording {
  path: string;
  type: string | null;
  size: number;
  start: string;
}

/** A POST that could not be sent yet. */
export interface Letter {
  url: string;
  headers: [string, string][];
  credentials: RequestCredentials;
  mode: RequestMode;
  body: Blob;
}

interface Stores {
  recordings: Recording;
  outbox: Letter;
}

let database: Promise<IDBDatabase> | undefined;

function open(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open('posts');
    request.onupgradeneeded = () => {
      for (const name of ['recordings', 'outbox']) request.result.createObjectStore(name, { autoIncrement: true });
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Resolves once the transaction has been committed, not merely once its request has succeeded. */
async function transact<T>(name: keyof Stores, act: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const transaction = (await (database ??= open())).transaction(name, 'readwrite');
  const request = act(transaction.objectStore(name));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export function add<K extends keyof Stores>(name: K, value: Stores[K]): Promise<IDBValidKey> {
  return transact(name, (store) => store.add(value));
}

/** The keys, oldest first. */
export function keys(name: keyof Stores): Promise<IDBValidKey[]> {
  return transact(name, (store) => store.getAllKeys());
}

export function get<K extends keyof Stores>(name: K, key: IDBValidKey): Promise<Stores[K]> {
  return transact(name, (store) => store.get(key) as IDBRequest<Stores[K]>);
}

export function getAll<K extends keyof Stores>(name: K): Promise<Stores[K][]> {
  return transact(name, (store) => store.getAll() as IDBRequest<Stores[K][]>);
}

export function remove(name: keyof Stores, key: IDBValidKey): Promise<undefined> {
  return transact(name, (store) => store.delete(key));
}
