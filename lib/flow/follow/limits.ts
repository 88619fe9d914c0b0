/**
 * The analysis ignores the order of statements, tests of a value's type, and which key a computed one is. At each step
 * where that matters, a value may well not move at all, and its trail gathers this much doubt.
 */
export const DOUBTS = {
  /** `registry[key]`, and `registry.name` after `registry[key] = value` */
  computedKey: 1,
  /** `this[key]`, which seldom means every field */
  computedField: 2,
  /** `a[key] = b[key]` in a loop that serves many pairs of objects */
  copyLoop: 1,
  /** An argument whose function branches on its type, and one whose function tells instances from plain objects */
  typeTest: 1,
  shapeTest: 2,
  /** `arguments` and rest parameters, which hold the arguments in no order */
  unorderedArgument: 1,
  /** What is thrown may reach any `catch` */
  thrown: 2,
  /** `callback = options` and `node = node.next`: the variable has other values at other times */
  reassignment: 1,
  /** What leaves a hub, which is a full variable that leads to many others, if it has no doubt yet */
  hub: 1,
  /** What a dependency is handed inside something else, and each level below the second */
  nesting: 1,
};

/**
 * Generic containers would in the end mix everything in a project with everything else. These limits stop that, and a
 * value that meets one escapes. Each counts only what meets in one place, so code elsewhere cannot change a decision.
 */
export const LIMITS = {
  /** How many objects, instances and plain functions any variable follows. */
  room: 16,
  /** The same for constructors and prototypes that come with doubt. Without doubt they always have room. */
  roomForClasses: 48,
  roomForExternals: 4,
  /** A full variable doubles its room while its values, times the variables that they go on to, stay below this. */
  spread: 2048,
  /** A variable that leads to no more variables than this may always double its room. */
  narrow: 12,
  /** Up to this much doubt a value is followed like any other. */
  doubt: 2,
  /** It may gather this much if it has never been among more values than `company`, and so cannot have been mixed up. */
  doubtAlone: 8,
  company: 4,
  /** How many variables one value may reach with doubt. */
  reach: 1000,
  /** The same for one that has come through a hub, unless it is a constructor or a prototype. */
  reachFromHub: 100,
  /** How many pairs of objects one copy serves: in all, with doubt, and from or to another doubtful copy. */
  copies: 512,
  copiesInChain: 8,
  /** How many doubtful sources one object's properties have. */
  doubtfulSources: 8,
  /** The names that are used on one object, times those of its sources that have sources in turn, if it has several. */
  lookups: 2048,
  /** How often the fallbacks are applied to what the fallbacks have found. */
  rounds: 12,
};
