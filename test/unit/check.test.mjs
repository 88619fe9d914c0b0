import { expect, test } from 'vitest';
import { CheckError, checkComments, checkStatements, checkVariables, parseResult } from '../../lib/emit/check';
import { parseSource } from '../../lib/source/parse';

function check(...texts) {
  parseResult('main.js', texts[1]);
  const [before, after] = texts.map((text) => parseSource('main.js', text));
  checkStatements(before, after);
  checkVariables(before, after);
  checkComments(before.comments, after.comments, new Set());
}

test.each([
  ['would not parse', 'go();', 'go(;'],
  ['would join two statements', 'a = b\nvar c;\n[1].map(a)', 'a = b\n[1].map(a)'],
  ['would leave `size` undeclared', 'var size = 1; go(size);', 'go(size);'],
  ['would lose the comment on line 1', 'go(); // now', 'go();'],
])('a rewrite is refused if it %s', (message, before, after) => {
  expect(() => check(before, after)).toThrow(CheckError);
  expect(() => check(before, after)).toThrow(message);
});

test.each([
  ['a global that some function shadows', '(function (undefined) {})();', '(function (undefined) {})(undefined);'],
  ['a line that went on before', 'a = b\n  (1);', 'c = b\n  (1);'],
])('a rewrite may have %s', (_, before, after) => {
  expect(() => check(before, after)).not.toThrow();
});
