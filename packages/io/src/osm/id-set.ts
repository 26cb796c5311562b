const IDS_PER_BUCKET = 4;

/**
 * Numbers a set of 64-bit ids densely, in ascending order, at 9 bytes an id. A directory of equal
 * id ranges leaves a search of a few neighbours, and ids that are asked for in order, as a file's
 * nodes are, walk through memory in order.
 */
export class IdSet {
  readonly ids: Float64Array;
  private readonly firstInBucket: Uint32Array;
  private readonly lowest: number;
  private readonly highest: number;
  private readonly bucketsPerId: number;

  /** `values` may repeat and come in any order. They are left as they are. */
  constructor(values: Float64Array) {
    const sorted = values.slice().sort();
    let count = 0;
    for (let i = 0; i < sorted.length; i++) {
      if (count === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
    }
    this.ids = sorted.subarray(0, count);
    this.lowest = count > 0 ? sorted[0] : 0;
    this.highest = count > 0 ? sorted[count - 1] : -1;
    const buckets = Math.ceil(count / IDS_PER_BUCKET);
    this.bucketsPerId = buckets / Math.max(1, this.highest - this.lowest);
    const first = new Uint32Array(buckets + 2);
    for (let i = 0; i < count; i++) first[this.bucketOf(sorted[i]) + 1]++;
    for (let bucket = 0; bucket <= buckets; bucket++) first[bucket + 1] += first[bucket];
    this.firstInBucket = first;
  }

  private bucketOf(id: number): number {
    return ((id - this.lowest) * this.bucketsPerId) | 0;
  }

  /** -1 for an id that is not in the set. */
  indexOf(id: number): number {
    if (!(id >= this.lowest && id <= this.highest)) return -1;
    const { ids, firstInBucket } = this;
    const bucket = this.bucketOf(id);
    let low = firstInBucket[bucket];
    let high = firstInBucket[bucket + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return ids[low] === id ? low : -1;
  }
}
