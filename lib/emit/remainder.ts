/** One step that stays in a constructor. */
export interface Step {
  /** It may run a method, or hand the object to code that does. */
  runsCode?: boolean;
  touchesObject?: boolean;
  /** The property that it sets. */
  key?: string | undefined;
}

/** What a constructor still does itself, above the step that is being looked at. A field runs before all of it. */
export class Remainder {
  private count = 0;
  private readonly kinds = new Set<'runsCode' | 'touchesObject'>();
  /** Each key in the order of its first write, and whether a field has been declared to keep its place. */
  private readonly keys = new Map<string, boolean>();

  add({ runsCode, touchesObject, key }: Step): void {
    this.count++;
    if (runsCode) this.kinds.add('runsCode');
    if (touchesObject) this.kinds.add('touchesObject');
    if (key !== undefined && !key.startsWith('#') && !this.keys.has(key)) this.keys.set(key, false);
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  has(kind: 'runsCode' | 'touchesObject'): boolean {
    return this.kinds.has(kind);
  }

  /** The keys that need a field to keep their place above the next one. Each is given once. */
  reserveKeys(): string[] {
    const open = [...this.keys].flatMap(([key, isReserved]) => (isReserved ? [] : [key]));
    for (const key of open) this.keys.set(key, true);
    return open;
  }
}
