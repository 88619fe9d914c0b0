import { expect, test } from 'vitest';
import { Graph } from '../../lib/flow/follow/graph';
import { Heap } from '../../lib/flow/follow/heap';

const LIMITS = { room: 250, roomForClasses: 250, doubt: 2, doubtForClasses: 2, reach: Infinity };
const JOINS = {
  inheriting: (heap, target, source) => heap.inherit(target.table, source.table),
  copying: (heap, target, source) => heap.copy(target, source, -1, 0),
};

/** Joins each of 60 objects to all before it, and reads 60 names from the last. The first holds a value. */
function tangle(join, budget) {
  const heap = new Heap(new Graph([]), { ...LIMITS, budget }, () => {});
  const objects = Array.from({ length: 60 }, () => heap.newObject());
  const value = heap.newObject();
  heap.cells.add(heap.property(objects[0].table, 'name59'), value);
  objects.forEach((target, index) => objects.slice(0, index).forEach((source) => join(heap, target, source)));
  const reads = objects.map((_, index) => heap.property(objects.at(-1).table, `name${index}`));
  while (heap.advance());
  return { work: heap.cells.work, arrives: heap.cells.has(reads[59], value), isLost: value.loss !== undefined };
}

test.each(Object.entries(JOINS))('%s ends with the budget, and what does not arrive is lost', (_, join) => {
  const [whole, cut] = [tangle(join, Infinity), tangle(join, 500)];
  expect(whole).toMatchObject({ arrives: true, isLost: false });
  expect(whole.work).toBeGreaterThan(100_000);
  expect(cut).toMatchObject({ arrives: false, isLost: true });
  expect(cut.work).toBeLessThan(2000);
});
