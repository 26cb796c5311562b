/**
 * A conversion that gives the same result for the same object. Parts that are one object stay one,
 * which the format and the model rely on: `up` and `down` of an undirected contraction, for one.
 */
export function once<From extends object, To>(convert: (from: From) => To): (from: From) => To {
  const converted = new WeakMap<From, To>();
  return (from) => {
    const to = converted.get(from) ?? convert(from);
    converted.set(from, to);
    return to;
  };
}
