// The weight of a vector of costs, for each form of src/kernel/contract.ts. WASM has no gather and no
// exp, so these are polynomials in the lanes. Constants come from memory, since V8 builds a literal
// vector anew at every use.

export const SQUARE = 0;
export const EXPONENTIAL = 1;
export const RAMP = 2;
export const TABLE = 3;
export const STEP = 4;
export const POWER = 5;
export const GAUSSIAN = 6;
export const LOGISTIC = 7;

// Vectors at the start of a form's constants.
const ONE = 0;
const RATE = 16;
const FLOOR = 32;
const CEILING = 48;
const ROUNDER = 64;
const EXP_TERMS = 80;
const LOG_TERMS = 272;
const ROOT_HALF = 432;
const TABLE_AT = 448;

function term<T>(sum: v128, x: v128, at: usize): v128 {
  return v128.add<T>(v128.mul<T>(sum, x), v128.load(at));
}

// 0 below the floor. Adding the rounder leaves the whole part in the low bits.
function exp2<T>(power: v128, k: usize): v128 {
  const shifted = v128.add<T>(power, v128.load(k, ROUNDER));
  const x = v128.sub<T>(power, v128.sub<T>(shifted, v128.load(k, ROUNDER)));
  const terms = k + EXP_TERMS;
  const square = v128.mul<T>(x, x);
  let even = v128.load(terms, sizeof<T>() === 8 ? 160 : 64);
  let odd = v128.load(terms, sizeof<T>() === 8 ? 176 : 80);
  if (sizeof<T>() === 8) {
    even = term<T>(
      term<T>(term<T>(even, square, terms + 128), square, terms + 96),
      square,
      terms + 64,
    );
    odd = term<T>(
      term<T>(term<T>(odd, square, terms + 144), square, terms + 112),
      square,
      terms + 80,
    );
  }
  even = term<T>(term<T>(even, square, terms + 32), square, terms);
  odd = term<T>(term<T>(odd, square, terms + 48), square, terms + 16);
  const fraction = v128.add<T>(even, v128.mul<T>(odd, x));
  const scaled =
    sizeof<T>() === 8
      ? i64x2.add(fraction, i64x2.shl(shifted, 52))
      : i32x4.add(fraction, i32x4.shl(shifted, 23));
  return v128.and(scaled, v128.gt<T>(power, v128.load(k, FLOOR)));
}

// The mantissa is brought between the roots of a half and of two, where the series of atanh is short.
function log2(x: v128, k: usize): v128 {
  const one = v128.load(k, ONE);
  const biased = i64x2.shr_u(i64x2.add(i64x2.sub(x, v128.load(k, ROOT_HALF)), one), 52);
  const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const rounder = v128.load(k, ROUNDER);
  const whole = f64x2.sub(v128.or(biased, rounder), v128.or(i64x2.shr_u(one, 52), rounder));
  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(s, s);
  const fourth = f64x2.mul(square, square);
  const terms = k + LOG_TERMS;
  let even = term<f64>(v128.load(terms, 128), fourth, terms + 96);
  even = term<f64>(
    term<f64>(term<f64>(even, fourth, terms + 64), fourth, terms + 32),
    fourth,
    terms,
  );
  let odd = term<f64>(v128.load(terms, 144), fourth, terms + 112);
  odd = term<f64>(
    term<f64>(term<f64>(odd, fourth, terms + 80), fourth, terms + 48),
    fourth,
    terms + 16,
  );
  return f64x2.add(whole, f64x2.mul(s, f64x2.add(even, f64x2.mul(odd, square))));
}

// Knots lie at the floats whose low 12 bits are 0, and the floor is the first.
function lookUp(cost: v128, k: usize): v128 {
  const clamped = f32x4.pmin(f32x4.pmax(cost, v128.load(k, FLOOR)), v128.load(k, CEILING));
  const bits = i32x4.sub(clamped, v128.load(k, FLOOR));
  const at = i32x4.add(i32x4.shl(i32x4.shr_u(bits, 12), 2), v128.load(k, TABLE_AT));
  let first = v128.load64_zero(i32x4.extract_lane(at, 0));
  first = v128.load64_lane(i32x4.extract_lane(at, 1), first, 1);
  let second = v128.load64_zero(i32x4.extract_lane(at, 2));
  second = v128.load64_lane(i32x4.extract_lane(at, 3), second, 1);
  const left = f32x4.shuffle(first, second, 0, 2, 4, 6);
  const right = f32x4.shuffle(first, second, 1, 3, 5, 7);
  const along = f32x4.convert_i32x4_s(i32x4.shr_u(i32x4.shl(bits, 20), 20));
  return f32x4.add(left, f32x4.mul(f32x4.sub(right, left), f32x4.mul(along, v128.load(k, RATE))));
}

// `mass` times the weight at `cost + offset`. `form` is a constant wherever this is inlined.
export function weighed<T>(form: i32, cost: v128, mass: v128, offset: v128, k: usize): v128 {
  if (form === STEP) return v128.and(mass, v128.le<T>(cost, offset));
  if (form === RAMP) {
    const share = v128.mul<T>(v128.sub<T>(offset, cost), v128.load(k, RATE));
    return v128.mul<T>(mass, v128.pmin<T>(v128.pmax<T>(share, i32x4.splat(0)), v128.load(k, ONE)));
  }
  const t = v128.add<T>(cost, offset);
  if (form === SQUARE) return v128.div<T>(mass, v128.mul<T>(t, t));
  if (form === TABLE) return v128.mul<T>(mass, inline.always(lookUp(t, k)));
  let power = t;
  if (form === GAUSSIAN) power = v128.mul<T>(t, t);
  if (form === POWER) power = inline.always(log2(t, k));
  power = v128.mul<T>(power, v128.load(k, RATE));
  if (form === LOGISTIC) power = v128.pmin<T>(power, v128.load(k, CEILING));
  let weight = inline.always(exp2<T>(power, k));
  if (form === LOGISTIC)
    weight = v128.div<T>(v128.load(k, ONE), v128.add<T>(weight, v128.load(k, ONE)));
  if (form === LOGISTIC) weight = v128.and(weight, v128.lt<T>(power, v128.load(k, CEILING)));
  if (form === POWER) weight = v128.and(weight, v128.lt<T>(t, v128.load(k, CEILING)));
  return v128.mul<T>(mass, weight);
}
