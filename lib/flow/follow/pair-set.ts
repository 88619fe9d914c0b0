/** A hash set of pairs of integers, of which the first is never 0. Like an `IntTable`, it gives the collector no work. */
export class PairSet {
  private slots = new Int32Array(2 * 1024);
  private size = 0;

  /** Where the pair is, or else the free slot where it would be. */
  private slotOf(first: number, second: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
    let at = (hash ^ (hash >>> 15)) & mask;
    while (slots[at] !== 0 && (slots[at] !== first || slots[at + 1] !== second)) at = (at + 2) & mask;
    return at;
  }

  has(first: number, second: number): boolean {
    return this.slots[this.slotOf(first, second)] !== 0;
  }

  add(first: number, second: number): void {
    const at = this.slotOf(first, second);
    if (this.slots[at] !== 0) return;
    this.slots[at] = first;
    this.slots[at + 1] = second;
    if (4 * ++this.size > this.slots.length) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(4 * old.length);
    this.size = 0;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) this.add(old[at] as number, old[at + 1] as number);
  }
}
