/** A binary min-heap of nodes. A node may be in it many times; callers skip the stale copies. */
export class NodeHeap {
  size = 0;
  private keys = new Float64Array(256);
  private nodes = new Int32Array(256);

  get minKey(): number {
    return this.size > 0 ? this.keys[0] : Infinity;
  }

  push(node: number, key: number): void {
    if (this.size + 1 >= this.keys.length) this.grow();
    const { keys, nodes } = this;
    let hole = this.size++;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (keys[parent] <= key) break;
      keys[hole] = keys[parent];
      nodes[hole] = nodes[parent];
      hole = parent;
    }
    keys[hole] = key;
    nodes[hole] = node;
  }

  pop(): number {
    const { keys, nodes } = this;
    const top = nodes[0];
    const size = --this.size;
    const key = keys[size];
    let hole = 0;
    // The last element still sits at `size`, so the right child can always be read.
    for (let child = 1; child < size; child = 2 * hole + 1) {
      child += +(keys[child + 1] < keys[child]);
      if (keys[child] >= key) break;
      keys[hole] = keys[child];
      nodes[hole] = nodes[child];
      hole = child;
    }
    keys[hole] = key;
    nodes[hole] = nodes[size];
    return top;
  }

  private grow(): void {
    const { keys, nodes } = this;
    this.keys = new Float64Array(2 * keys.length);
    this.nodes = new Int32Array(2 * keys.length);
    this.keys.set(keys);
    this.nodes.set(nodes);
  }
}
