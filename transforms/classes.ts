import { transformFor } from '../lib/run/jscodeshift';

/** Constructors and prototypes become classes. */
export default transformFor('classes');
