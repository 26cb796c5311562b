interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): T;
}

// Browsers hide SharedArrayBuffer from pages that are not cross-origin isolated.
const Storage = typeof SharedArrayBuffer === "undefined" ? ArrayBuffer : SharedArrayBuffer;

/** A zeroed typed array that worker threads can read and write without a copy. */
export function sharedArray<T>(Type: ArrayType<T>, length: number): T {
  return new Type(new Storage(length * Type.BYTES_PER_ELEMENT) as ArrayBuffer);
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  Type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = sharedArray(Type, values.length);
  copy.set(values);
  return copy;
}
