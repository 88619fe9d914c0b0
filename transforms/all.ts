import { transformFor } from '../lib/jscodeshift';

/** Every transform together; factories only with `--factories`. */
export = transformFor('all');
