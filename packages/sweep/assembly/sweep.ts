// The kernels of a sweep, once for each precision and form. src/kernel/plain.ts is the twin of all
// but the fold.
import { clear, climb } from "./climb";
import { EXPONENTIAL, GAUSSIAN, LOGISTIC, POWER, RAMP, SQUARE, STEP, TABLE } from "./curves";
import { compile, descend } from "./descend";
import { gather, scatter } from "./weigh";

export { beginFold, fold } from "./fold";
export { survey } from "./survey";
export { beginList, endList } from "./writer";

export function clear32(ascent: usize): void {
  clear<f32>(ascent);
}

export function clear64(ascent: usize): void {
  clear<f64>(ascent);
}

export function climb32(ascent: usize): void {
  climb<f32>(ascent);
}

export function climb64(ascent: usize): void {
  climb<f64>(ascent);
}

export function compile32(descent: usize, seeding: usize, first: u32, end: u32, out: usize): usize {
  return compile<f32>(descent, seeding, first, end, out);
}

export function compile64(descent: usize, seeding: usize, first: u32, end: u32, out: usize): usize {
  return compile<f64>(descent, seeding, first, end, out);
}

export function descend32(first: usize, end: usize): void {
  inline.always(descend<f32>(first, end));
}

export function descend64(first: usize, end: usize): void {
  inline.always(descend<f64>(first, end));
}

// V8 fills shared memory a byte at a time.
export function fill(at: usize, byte: u8, length: usize): void {
  memory.fill(at, byte, length);
}

export function gather32(form: i32, first: usize, end: usize, k: usize, to: usize, n: u32): void {
  if (form === SQUARE) inline.always(gather<f32>(SQUARE, first, end, k, to, n));
  if (form === EXPONENTIAL) inline.always(gather<f32>(EXPONENTIAL, first, end, k, to, n));
  if (form === RAMP) inline.always(gather<f32>(RAMP, first, end, k, to, n));
  if (form === STEP) inline.always(gather<f32>(STEP, first, end, k, to, n));
  if (form === TABLE) inline.always(gather<f32>(TABLE, first, end, k, to, n));
}

export function gather64(form: i32, first: usize, end: usize, k: usize, to: usize, n: u32): void {
  if (form === SQUARE) inline.always(gather<f64>(SQUARE, first, end, k, to, n));
  if (form === EXPONENTIAL) inline.always(gather<f64>(EXPONENTIAL, first, end, k, to, n));
  if (form === RAMP) inline.always(gather<f64>(RAMP, first, end, k, to, n));
  if (form === STEP) inline.always(gather<f64>(STEP, first, end, k, to, n));
  if (form === POWER) inline.always(gather<f64>(POWER, first, end, k, to, n));
  if (form === GAUSSIAN) inline.always(gather<f64>(GAUSSIAN, first, end, k, to, n));
  if (form === LOGISTIC) inline.always(gather<f64>(LOGISTIC, first, end, k, to, n));
}

export function scatter64(form: i32, first: usize, end: usize, k: usize, masses: usize): void {
  if (form === SQUARE) inline.always(scatter(SQUARE, first, end, k, masses));
  if (form === EXPONENTIAL) inline.always(scatter(EXPONENTIAL, first, end, k, masses));
  if (form === RAMP) inline.always(scatter(RAMP, first, end, k, masses));
  if (form === STEP) inline.always(scatter(STEP, first, end, k, masses));
  if (form === POWER) inline.always(scatter(POWER, first, end, k, masses));
  if (form === GAUSSIAN) inline.always(scatter(GAUSSIAN, first, end, k, masses));
  if (form === LOGISTIC) inline.always(scatter(LOGISTIC, first, end, k, masses));
}
