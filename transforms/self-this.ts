import { transformFor } from '../lib/jscodeshift';

/** `var self = this` goes, and the callbacks that needed it become arrows. */
export = transformFor('self-this');
