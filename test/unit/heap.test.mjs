import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Graph } from '../../lib/flow/follow/graph';
import { Heap } from '../../lib/flow/follow/heap';
import { LIMITS } from '../../lib/flow/follow/limits';
import { tablesBehind } from '../../lib/flow/follow/values';

/** One operation copies each of some objects to a new one. Says of the last value whether it arrives, or else is lost. */
function copied(count, doubt, isChain) {
  const heap = new Heap(new Graph([]), () => {});
  let [target, value] = [];
  for (let index = 0; index < count; index++) {
    const source = (isChain && target) || heap.newObject();
    [target, value] = [heap.newObject(), heap.newObject()];
    heap.variables.add(heap.property(source.table, `key${index}`), value);
    heap.copy(target, source, -1, doubt);
  }
  const read = heap.property(target.table, `key${count - 1}`);
  while (heap.advance());
  return { arrives: heap.variables.has(read, value), hasEscaped: value.escape !== undefined };
}

test.each([
  ['sure copies', LIMITS.copies, 0, false],
  ['doubtful copies of copies', LIMITS.copiesInChain, 1, true],
])('%s are followed up to their limit, and after it the values are lost', (_, limit, doubt, isChain) => {
  expect(copied(limit, doubt, isChain).arrives).toBe(true);
  expect(copied(limit + 1, doubt, isChain)).toEqual({ arrives: false, hasEscaped: true });
});

test('an object finds what its sources have, in whatever order they are linked, read and written', () => {
  const table = fc.nat(4);
  const step = fc.oneof(
    fc.record({ heir: table, source: table }),
    fc.record({ read: table }),
    fc.record({ write: table }),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 14 }), (steps) => {
      const heap = new Heap(new Graph([]), () => {});
      const tables = Array.from({ length: 5 }, () => heap.newObject().table);
      const [values, reads] = [tables.map(() => heap.newObject()), new Map()];
      for (const { heir, source, read, write } of steps) {
        if (heir !== undefined) heap.inherit(tables[heir], tables[source]);
        if (read !== undefined) reads.set(read, heap.property(tables[read], 'key'));
        if (write !== undefined) heap.variables.add(heap.property(tables[write], 'key'), values[write]);
        while (heap.advance());
      }
      for (const [index, variable] of reads) {
        const behind = tablesBehind(tables[index]);
        const written = steps.flatMap(({ write }) => (behind.has(tables[write]) ? [write] : []));
        expect(new Set(heap.variables.valuesIn(variable).map((value) => values.indexOf(value)))).toEqual(
          new Set(written),
        );
      }
    }),
    { numRuns: 500, seed: 1 },
  );
});

test.each([
  [1, LIMITS.lookups + 1, true],
  [4, LIMITS.lookups / 4, true],
  [4, LIMITS.lookups / 4 + 1, false],
])('with %i chains of sources, name %i is followed: %s', (chains, names, isFollowed) => {
  const heap = new Heap(new Graph([]), () => {});
  const [target, root, value] = [heap.newObject(), heap.newObject(), heap.newObject()];
  heap.variables.add(heap.property(root.table, 'last'), value);
  for (let index = 0; index < chains; index++) {
    const { table } = heap.newObject();
    heap.derive(table, root.table, -1);
    heap.derive(target.table, table, -1);
  }
  for (let index = 1; index < names; index++) heap.property(target.table, `key${index}`);
  const read = heap.property(target.table, 'last');
  while (heap.advance());
  expect(heap.variables.valuesIn(read)).toEqual([isFollowed ? value : heap.externals.unknown]);
  expect(value.escape === undefined).toBe(isFollowed);
});
