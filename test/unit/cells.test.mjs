import { expect, test } from 'vitest';
import { Cells } from '../../lib/flow/follow/cells';

const ROOMY = { room: 250, roomForClasses: 250, doubt: 2, doubtForClasses: 2, reach: Infinity, budget: Infinity };
const object = () => ({ kind: 'object', id: -1 });
const constructor = () => ({ kind: 'function', id: -1, fact: { isConstructor: true } });

/** Sends values down a chain of five cells. Says how many each cell has, and why any was turned away. */
function sent(values, limits, doubtOfEachStep = [0, 0, 0, 0]) {
  const refusals = [];
  const ignore = () => {};
  const refuse = (_cell, _value, _way, why) => refusals.push(why);
  const cells = new Cells(6, { ...ROOMY, ...limits }, { arrive: ignore, lose: ignore, cut: ignore, refuse });
  doubtOfEachStep.forEach((doubt, index) => cells.connect(index + 1, index + 2, 0, doubt));
  for (const value of values) cells.add(1, value);
  while (cells.advance());
  return { counts: [1, 2, 3, 4, 5].map((cell) => cells.valuesIn(cell).length), refusals };
}

test.each([
  ['no limit', [object()], {}, undefined, [1, 1, 1, 1, 1], []],
  ['room', [object(), object()], { room: 1 }, undefined, [1, 1, 1, 1, 1], ['crowded']],
  ['doubt', [object()], {}, [1, 1, 1, 0], [1, 1, 1, 0, 0], ['doubtful']],
  ['reach', [object()], { reach: 2 }, [1, 0, 0, 0], [1, 1, 1, 0, 0], ['doubtful']],
  ['budget', [object()], { budget: 8 }, undefined, [1, 1, 1, 0, 0], ['crowded']],
])('%s: a value either arrives or is reported', (_, values, limits, doubts, counts, refusals) => {
  expect(sent(values, limits, doubts)).toEqual({ counts, refusals });
});

test('a constructor that comes without doubt has room and reach', () => {
  const limits = { room: 1, roomForClasses: 1, reach: 1 };
  expect(sent([constructor(), constructor()], limits)).toEqual({ counts: [2, 2, 2, 2, 2], refusals: [] });
});
