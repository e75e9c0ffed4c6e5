// One of the browser's two storages, with calls that never throw.

export type Backing = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

export class Area {
  readonly #open: () => Backing;

  /** It takes a function, since a browser that blocks storage throws at the name `localStorage`. */
  constructor(open: () => Backing) {
    this.#open = open;
  }

  keys(): string[] {
    return this.#attempt([], (backing) =>
      Array.from({ length: backing.length }, (_, index) => backing.key(index) ?? ""),
    );
  }

  read(key: string): string | null {
    return this.#attempt(null, (backing) => backing.getItem(key));
  }

  /** Gives null if there is nothing, or it is not JSON. */
  readJson(key: string): unknown {
    return this.#attempt<unknown>(null, (backing) => JSON.parse(backing.getItem(key) ?? "null"));
  }

  /** Returns false if the storage is full or blocked. */
  writeJson(key: string, value: object): boolean {
    return this.#attempt(false, (backing) => {
      backing.setItem(key, JSON.stringify(value));
      return true;
    });
  }

  remove(key: string): void {
    this.#attempt(undefined, (backing) => backing.removeItem(key));
  }

  #attempt<T>(onFailure: T, work: (backing: Backing) => T): T {
    try {
      return work(this.#open());
    } catch {
      return onFailure;
    }
  }
}
