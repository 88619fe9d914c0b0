import { transformFor } from '../lib/jscodeshift';

/** A constructor's closure state becomes `#private` members. */
export = transformFor('private-fields');
