/** A vendor may take away their streams and filters, and the operations that refer to those remain. */
export const YIELDING_MODULES = ['ietf-subscribed-notifications', 'ietf-yang-push'];
