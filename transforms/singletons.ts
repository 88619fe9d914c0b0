import { transformFor } from '../lib/run/jscodeshift';

/** A module-pattern singleton becomes a class and one instance. */
export default transformFor('singletons');
