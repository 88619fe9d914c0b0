import {
  type Library,
  type FunctionModel,
  CALLS_BACK_ON,
  KEEPS_ALL,
  ONLY_LOOKS,
  calls,
  callsOn,
  compares,
  keeps,
  listsAll,
  listsOwn,
  reflects,
} from './model';

const comparesAll: FunctionModel = { does: [], rest: compares };

/** `expect(value)` only learns later what is asked of the value, so it counts as compared from the start. */
const assertions = (name: string, packages: string[], globals: string[], deep = comparesAll): Library => ({
  name,
  packages,
  globals,
  origin: 'unknown',
  isFluent: true,
  otherwise: { does: [] },
  models: {
    '() expect should': { does: [compares | keeps] },
    'eql eqls deepEqual notDeepEqual deepStrictEqual equal equals': deep,
    'members include contain contains': comparesAll,
    'toEqual toStrictEqual toMatchObject toContainEqual toHaveBeenCalledWith': comparesAll,
    'throws doesNotThrow': { does: [calls] },
    'hasAllKeys hasAnyKeys isEmpty': { does: [listsOwn] },
    'use extend satisfy': CALLS_BACK_ON,
  },
});

const spies: FunctionModel = { does: [keeps], rest: callsOn | keeps, alone: listsAll | callsOn | keeps };

const HOOKS =
  'describe context it specify test suite before after beforeEach afterEach beforeAll afterAll setup teardown asyncTest';
/** QUnit 1 has its assertions as globals. */
const QUNIT = 'equal notEqual strictEqual notStrictEqual deepEqual notDeepEqual';

/** Assertion, mock and test libraries. */
export const TESTING: Library[] = [
  assertions('chai', ['chai'], ['chai'], { ...comparesAll, comparesInherited: true }),
  assertions('expect', ['expect', 'expect.js', 'should'], ['expect', 'should']),
  { name: HOOKS, globals: HOOKS.split(' '), models: {}, otherwise: CALLS_BACK_ON, origin: 'unknown' },
  { name: QUNIT, globals: QUNIT.split(' '), models: {}, otherwise: comparesAll, origin: 'unknown' },
  { name: 'tape', packages: ['tape', 'tap'], models: {}, otherwise: CALLS_BACK_ON, origin: 'unknown' },
  {
    name: 'spyOnAllFunctions',
    globals: ['spyOnAllFunctions'],
    origin: 'unknown',
    models: { '()': { does: [listsAll | keeps] } },
  },
  {
    name: 'sinon',
    packages: ['sinon'],
    globals: ['sinon', 'jest', 'jasmine', 'spyOn'],
    origin: 'unknown',
    isFluent: true,
    otherwise: KEEPS_ALL,
    before: { version: '2', models: { spy: { ...spies, appliesSpied: true } } },
    models: {
      '() stub spy spyOn fn fake': spies,
      'mock createStubInstance': { does: [reflects | keeps] },
      'callsFake mockImplementation callFake': CALLS_BACK_ON,
      'calledWith calledWithExactly calledWithMatch withArgs match': { does: [], rest: compares | keeps },
      'instanceOf any calledOnce called callCount notCalled': ONLY_LOOKS,
    },
  },
];
