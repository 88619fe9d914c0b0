import { transformFor } from '../lib/jscodeshift';

/** `__defineGetter__` and its kin become `get` and `set`. */
export = transformFor('accessors');
