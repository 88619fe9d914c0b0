import { transformFor } from '../lib/jscodeshift';

/** A module-pattern singleton becomes a class and one instance. */
export = transformFor('singletons');
