import { transformFor } from '../lib/jscodeshift';

/** Constructors and prototypes become classes. */
export = transformFor('classes');
