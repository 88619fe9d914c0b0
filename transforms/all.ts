import { transformFor } from '../lib/jscodeshift';

/** Every transform together; factories only with `--factories`. */
export default transformFor('all');
