import { expect, test } from 'vitest';
import { PairSet } from '../../lib/flow/follow/pair-set';

test('a set has exactly the pairs that were added, also after it has grown', () => {
  const set = new PairSet();
  const pairs = Array.from({ length: 30_000 }, (_, index) => [1 + (index % 300), Math.floor(index / 300)]);
  const isAdded = ([first, second]) => (first + second) % 3 === 0;
  for (const pair of [...pairs, ...pairs].filter(isAdded)) set.add(...pair);
  expect(pairs.filter((pair) => set.has(...pair))).toEqual(pairs.filter(isAdded));
});
