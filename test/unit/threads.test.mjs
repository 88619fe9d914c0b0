import { expect, test } from 'vitest';
import { settle } from '../../lib/options';
import { TaskQueue } from '../../lib/run/task-queue';
import { TreeCache } from '../../lib/run/tasks';
import { Threads } from '../../lib/run/threads';

const task = (path, kilobytes) => ({ path, bytes: new Uint8Array(kilobytes * 2 ** 10) });
const taken = (queue, ...threads) => threads.map((thread) => queue.take(thread).map(({ path }) => path));

test('the largest files go first, and small ones go together', () => {
  const queue = new TaskQueue();
  queue.add([task('tiny', 1), task('huge', 900), task('small', 2), task('large', 300)]);
  expect(taken(queue, 0, 1, 0, 1)).toEqual([['huge'], ['large'], ['small', 'tiny'], []]);
});

test("a thread gets its own files, then new ones, and only then another's", () => {
  const queue = new TaskQueue();
  queue.add([task('first', 900), task('second', 300)]);
  taken(queue, 0, 1);
  queue.add([task('first', 900), task('new', 600), task('second', 300)]);
  expect(taken(queue, 1, 1, 1, 0)).toEqual([['second'], ['new'], ['first'], []]);
});

test('a tree is given once, and only for the bytes that it was made from', () => {
  const [trees, source] = [new TreeCache(), { text: 'a', comments: [] }];
  const kept = (text) => {
    trees.keep({ path: 'a.js', bytes: Buffer.from('a') }, { source });
    return [1, 2].map(() => trees.take({ path: 'a.js', bytes: Buffer.from(text) })?.source);
  };
  expect([kept('a'), kept('b')]).toEqual([
    [source, undefined],
    [undefined, undefined],
  ]);
});

test('the host hears when the work is back in one thread, and a small run never leaves it', async () => {
  const heard = [];
  const threads = new Threads(undefined, undefined, (areSeveral) => heard.push(areSeveral));
  const [result] = await threads.run([{ kind: 'survey', path: 'a.js', bytes: Buffer.from('1'), settings: settle({}) }]);
  expect([result.kind, heard]).toEqual(['surveyed', [false, false]]);
});
