/** Bits by 32-bit hash, in one typed array. It holds no strings, so 300,000 words take 4 MB and no collector time. */
export class HashTable {
  /** Pairs of hash and bits. A pair with no bits is free. */
  private cells: Int32Array;
  private shift: number;
  size = 0;

  constructor(log2Capacity: number) {
    this.cells = new Int32Array(2 << log2Capacity);
    this.shift = 32 - log2Capacity;
  }

  get(hash: number): number {
    return this.cells[this.slotOf(hash) + 1] ?? 0;
  }

  add(hash: number, bits: number): void {
    const slot = this.slotOf(hash);
    const present = this.cells[slot + 1] ?? 0;
    this.cells[slot] = hash;
    this.cells[slot + 1] = present | bits;
    if (present === 0 && ++this.size * 3 > this.cells.length) this.grow();
  }

  private slotOf(hash: number): number {
    const { cells } = this;
    let slot = (Math.imul(hash, 0x9e3779b1) >>> this.shift) << 1;
    while (cells[slot + 1] !== 0 && cells[slot] !== hash) slot = (slot + 2) & (cells.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(old.length * 2);
    this.shift--;
    this.size = 0;
    for (let slot = 0; slot < old.length; slot += 2) {
      const bits = old[slot + 1];
      if (bits) this.add(old[slot] ?? 0, bits);
    }
  }
}

/** The same for the few values of one call, where making a typed array would cost more than the search. */
export class SmallTable {
  private readonly bits = new Map<number, number>();
  /** Two ways of sorting hashes into 32 classes, with a bit for each. They turn most words away without a look-up. */
  private highClasses = 0;
  private lowClasses = 0;

  get size(): number {
    return this.bits.size;
  }

  get(hash: number): number {
    const mayHold = (this.highClasses >>> (hash >>> 27)) & (this.lowClasses >>> (hash & 31)) & 1;
    return mayHold ? (this.bits.get(hash) ?? 0) : 0;
  }

  add(hash: number, bits: number): void {
    this.bits.set(hash, this.get(hash) | bits);
    this.highClasses |= 1 << (hash >>> 27);
    this.lowClasses |= 1 << (hash & 31);
  }
}
