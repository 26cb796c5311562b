import type { LinearOperator } from "@hierx/operator";

/** Enough for 3SFCA, or to switch between two decays. Each takes about as much memory as the costs. */
const KEPT = 2;

/** The most recently used operators. A key is a list whose items are compared by identity. */
export class OperatorCache {
  private readonly entries: { key: readonly unknown[]; operator: LinearOperator }[] = [];

  async get(
    key: readonly unknown[],
    create: () => Promise<LinearOperator>,
  ): Promise<LinearOperator> {
    const index = this.entries.findIndex((entry) =>
      entry.key.every((part, at) => part === key[at]),
    );
    // Room is made first, so that the new operator can reuse the memory of the old.
    if (index < 0) this.keep(KEPT - 1);
    const entry = index < 0 ? { key, operator: await create() } : this.entries.splice(index, 1)[0];
    this.entries.push(entry);
    return entry.operator;
  }

  /** Disposes of all but the newest `count`. */
  keep(count: number): void {
    while (this.entries.length > count) this.entries.shift()?.operator.dispose();
  }
}
