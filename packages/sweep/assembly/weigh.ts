// Sums over points. A point is three numbers: the address of a row, a mass and an offset.
import { weighed } from "./curves";

function addTo<T>(sums: usize, part: v128): void {
  if (sizeof<T>() === 8) {
    v128.store(sums, f64x2.add(v128.load(sums), part));
    return;
  }
  const high = f64x2.promote_low_f32x4(i64x2.shuffle(part, part, 1, 0));
  v128.store(sums, f64x2.add(v128.load(sums, 0), f64x2.promote_low_f32x4(part)), 0);
  v128.store(sums, f64x2.add(v128.load(sums, 16), high), 16);
}

// Adds to one float64 sum a lane. Half a row at a time leaves registers for the curve.
export function gather<T>(
  form: i32,
  first: usize,
  end: usize,
  k: usize,
  sums: usize,
  halves: u32,
): void {
  const sumBytes: usize = sizeof<T>() === 8 ? 16 : 32;
  for (let half: u32 = 0; half < halves; half++) {
    let a = i32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let point = first; point < end; point += 3 * sizeof<T>()) {
      const row = load<u32>(point) + (half << 6);
      const mass = v128.load_splat<T>(point, sizeof<T>());
      const offset = v128.load_splat<T>(point, 2 * sizeof<T>());
      a = v128.add<T>(a, inline.always(weighed<T>(form, v128.load(row, 0), mass, offset, k)));
      b = v128.add<T>(b, inline.always(weighed<T>(form, v128.load(row, 16), mass, offset, k)));
      c = v128.add<T>(c, inline.always(weighed<T>(form, v128.load(row, 32), mass, offset, k)));
      d = v128.add<T>(d, inline.always(weighed<T>(form, v128.load(row, 48), mass, offset, k)));
    }
    const to = sums + 4 * half * sumBytes;
    inline.always(addTo<T>(to, a));
    inline.always(addTo<T>(to + sumBytes, b));
    inline.always(addTo<T>(to + 2 * sumBytes, c));
    inline.always(addTo<T>(to + 3 * sumBytes, d));
  }
}

// The transpose: the lanes hold the masses, and each point adds to the sum in its own place of mass.
export function scatter(form: i32, first: usize, end: usize, k: usize, masses: usize): void {
  for (let point = first; point < end; point += 24) {
    const row = load<u32>(point) as usize;
    const offset = v128.load64_splat(point, 16);
    let sum = i32x4.splat(0);
    for (let at: usize = 0; at < 128; at += 16) {
      const mass = v128.load(masses + at);
      sum = f64x2.add(sum, inline.always(weighed<f64>(form, v128.load(row + at), mass, offset, k)));
    }
    const total = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    store<f64>(point, load<f64>(point, 8) + total, 8);
  }
}
