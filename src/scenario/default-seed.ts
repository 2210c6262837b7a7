/** It stands apart from the keys, so that a client can have it without the code that checks them. */
export const DEFAULT_SEED = 1;
