// Sums over points. A point is three numbers: the address of a row, a mass and an offset.
import { SQUARE, weighed } from "./curves";

function addTo<T>(sums: usize, part: v128): void {
  if (sizeof<T>() === 8) {
    v128.store(sums, f64x2.add(v128.load(sums), part));
    return;
  }
  const high = f64x2.promote_low_f32x4(i64x2.shuffle(part, part, 1, 0));
  v128.store(sums, f64x2.add(v128.load(sums, 0), f64x2.promote_low_f32x4(part)), 0);
  v128.store(sums, f64x2.add(v128.load(sums, 16), high), 16);
}

function addAll<T>(sums: usize, a: v128, b: v128, c: v128, d: v128): void {
  const sumBytes: usize = 128 / sizeof<T>();
  inline.always(addTo<T>(sums, a));
  inline.always(addTo<T>(sums + sumBytes, b));
  inline.always(addTo<T>(sums + 2 * sumBytes, c));
  inline.always(addTo<T>(sums + 3 * sumBytes, d));
}

// Two inverse squares over one denominator, since a division costs as much as all the rest.
function squares<T>(a: v128, b: v128, massA: v128, massB: v128): v128 {
  const squareA = v128.mul<T>(a, a);
  const squareB = v128.mul<T>(b, b);
  const top = v128.add<T>(v128.mul<T>(massA, squareB), v128.mul<T>(massB, squareA));
  return v128.div<T>(top, v128.mul<T>(squareA, squareB));
}

// Takes the points of half a row in pairs, and returns where it stopped. An infinite cost spoils its
// pair, and then it has added nothing.
function gatherPairs<T>(first: usize, end: usize, half: usize, to: usize): usize {
  const size = sizeof<T>();
  let a = i32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let point = first;
  for (; point + 3 * size < end; point += 6 * size) {
    const one = load<u32>(point) + half;
    const two = load<u32>(point, 3 * sizeof<T>()) + half;
    const m = v128.load_splat<T>(point, sizeof<T>());
    const x = v128.load_splat<T>(point, 2 * sizeof<T>());
    const n = v128.load_splat<T>(point, 4 * sizeof<T>());
    const y = v128.load_splat<T>(point, 5 * sizeof<T>());
    a = v128.add<T>(
      a,
      squares<T>(v128.add<T>(v128.load(one, 0), x), v128.add<T>(v128.load(two, 0), y), m, n),
    );
    b = v128.add<T>(
      b,
      squares<T>(v128.add<T>(v128.load(one, 16), x), v128.add<T>(v128.load(two, 16), y), m, n),
    );
    c = v128.add<T>(
      c,
      squares<T>(v128.add<T>(v128.load(one, 32), x), v128.add<T>(v128.load(two, 32), y), m, n),
    );
    d = v128.add<T>(
      d,
      squares<T>(v128.add<T>(v128.load(one, 48), x), v128.add<T>(v128.load(two, 48), y), m, n),
    );
  }
  const all = v128.add<T>(v128.add<T>(a, b), v128.add<T>(c, d));
  if (v128.any_true(v128.sub<T>(all, all))) return first;
  inline.always(addAll<T>(to, a, b, c, d));
  return point;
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
  for (let half: u32 = 0; half < halves; half++) {
    const to = sums + (half * 512) / sizeof<T>();
    const rest = form === SQUARE ? inline.always(gatherPairs<T>(first, end, half << 6, to)) : first;
    let a = i32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let point = rest; point < end; point += 3 * sizeof<T>()) {
      const row = load<u32>(point) + (half << 6);
      const mass = v128.load_splat<T>(point, sizeof<T>());
      const offset = v128.load_splat<T>(point, 2 * sizeof<T>());
      a = v128.add<T>(a, inline.always(weighed<T>(form, v128.load(row, 0), mass, offset, k)));
      b = v128.add<T>(b, inline.always(weighed<T>(form, v128.load(row, 16), mass, offset, k)));
      c = v128.add<T>(c, inline.always(weighed<T>(form, v128.load(row, 32), mass, offset, k)));
      d = v128.add<T>(d, inline.always(weighed<T>(form, v128.load(row, 48), mass, offset, k)));
    }
    inline.always(addAll<T>(to, a, b, c, d));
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
