/** Units along the side of a vector tile. */
export const EXTENT = 4096;
/** Lines run this far past the edge, so that wide ones join up between tiles. */
export const MARGIN = 64;

const MOVE_TO_ONE = 1 | (1 << 3);
const LINE_TO = 2;
const zigzag = (value: number): number => (value << 1) ^ (value >> 31);

/** The geometry commands of one feature. A segment that starts where the last ended goes on. */
export class TileLine {
  commands: number[] = [];
  private x = 0;
  private y = 0;
  private lineToAt = -1;

  clear(): void {
    this.commands = [];
    this.x = 0;
    this.y = 0;
    this.lineToAt = -1;
  }

  add(x0: number, y0: number, x1: number, y1: number): void {
    if (x0 === x1 && y0 === y1) return;
    const { commands } = this;
    if (this.lineToAt < 0 || x0 !== this.x || y0 !== this.y) {
      commands.push(MOVE_TO_ONE, zigzag(x0 - this.x), zigzag(y0 - this.y));
      this.lineToAt = commands.push(LINE_TO) - 1;
    }
    commands[this.lineToAt] += 1 << 3;
    commands.push(zigzag(x1 - x0), zigzag(y1 - y0));
    this.x = x1;
    this.y = y1;
  }
}
