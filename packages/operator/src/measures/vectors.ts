import { InputError } from "@hierx/graph";

export function checkedAmounts(name: string, values: ArrayLike<number>, count: number) {
  if (values.length !== count) {
    throw new InputError(`The ${name} has ${values.length} values, but needs ${count}.`);
  }
  for (let node = 0; node < count; node++) {
    if (!Number.isFinite(values[node]) || values[node] < 0) {
      throw new InputError(
        `The ${name} at node ${node} is ${values[node]}, but must be a finite number, 0 or more.`,
      );
    }
  }
  return new Float64Array(values);
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function largest(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function times(a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * b[i];
  return product;
}

// Keeps sums and products of quotients finite when a float64 operator returns a near-underflow.
const LARGEST_QUOTIENT = 1e280;

/** 0 where the divisor is 0. */
export function over(a: Float64Array, divisor: Float64Array): Float64Array {
  const quotient = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) {
    if (divisor[i] > 0) quotient[i] = Math.min(a[i] / divisor[i], LARGEST_QUOTIENT);
  }
  return quotient;
}

/** 1 where there is any. */
export const presence = (values: Float64Array): Float64Array => values.map(Math.sign);

export const inWords = (value: number): string =>
  value.toLocaleString("en", { maximumSignificantDigits: value < 1000 ? 3 : 7 });
