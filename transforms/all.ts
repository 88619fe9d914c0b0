import { transformFor } from '../lib/run/jscodeshift';

/** Every transform together; factories only with `--factories`. */
export default transformFor('all');
