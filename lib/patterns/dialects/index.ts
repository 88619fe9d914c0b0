import { babel } from './babel';
import { backbone } from './backbone';
import { closure } from './closure';
import { coffeescript } from './coffeescript';
import { crockford } from './crockford';
import type { DialectRecogniser } from './dialect';
import { mootools } from './mootools';
import { resig } from './resig';
import { typescript } from './typescript';

/**
 * All of them always run, so that code in a dialect that is off is held and not misread.
 * CoffeeScript precedes TypeScript because its older releases also name their helper `__extends`.
 */
export const DIALECT_RECOGNISERS: DialectRecogniser[] = [
  coffeescript,
  typescript,
  babel,
  closure,
  resig,
  backbone,
  mootools,
  crockford,
];
