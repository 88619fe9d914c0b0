/**
 * The analysis ignores the order of statements, tests of a value's type, and which key a computed one is. At each step
 * where that matters, a value may well not move at all, and its trail gathers this much doubt. A trail with more doubt
 * than the limit is a guess: it ends there, and the value is unknown.
 */
export const DOUBTS = {
  /** `registry[key]`, and `registry.name` after `registry[key] = value` */
  computedKey: 1,
  /** `this[key]`, which seldom means every field */
  computedField: 2,
  /** `a[key] = b[key]` in a loop that serves many pairs of objects */
  copyLoop: 1,
  /** An argument whose function looks at its type, and one whose function tells instances from plain objects */
  typeTest: 1,
  shapeTest: 2,
  /** `arguments` and rest parameters, which hold the arguments in no order */
  unorderedArgument: 1,
  /** What is thrown may reach any `catch` */
  thrown: 2,
  /** `callback = options` and `node = node.next`: the variable has other values at other times */
  reassignment: 1,
  /** What a dependency is handed inside something else, and each level below the second */
  nesting: 1,
};
