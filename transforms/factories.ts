import { transformFor } from '../lib/jscodeshift';

/** A function that returns an object of closures makes it with a class. */
export = transformFor('factories');
